"""The workbench in headless Chromium. With HXLAB_SCREENS set to a folder, each screen is saved there."""

import csv
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=20_000)


class Bench:
    def __init__(self, page, address):
        self.page, self.address, self.results = page, address, page.locator("#results")

    def ready(self, screen=None):
        self.page.wait_for_load_state("networkidle")
        expect(self.page.get_by_role("status")).not_to_contain_text("ing")
        if screen and "HXLAB_SCREENS" in os.environ:
            self.page.screenshot(path=Path(os.environ["HXLAB_SCREENS"], f"{screen}.png"))

    def press(self, words):
        self.page.get_by_role("button", name=words, exact=True).press("Enter")

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Tab")

    def drop(self, name, text):
        script = """([name, text]) => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], name));
            dispatchEvent(new DragEvent("drop", { dataTransfer }));
        }"""
        self.page.evaluate(script, [name, text])


@pytest.fixture
def bench(program, tmp_path):
    server = subprocess.Popen([program, "open", "--no-browser"], cwd=tmp_path, stdout=subprocess.PIPE, text=True)
    try:
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page, faults = browser.new_page(viewport={"width": 1400, "height": 860}), []
            page.on("pageerror", lambda error: faults.append(error))
            page.goto(address := server.stdout.readline().strip())
            expect(page.get_by_text("Drop a file")).to_be_visible()
            yield Bench(page, address)
            assert faults == []
    finally:
        server.kill()


def test_from_the_tutorials_file_to_a_saved_report(bench, tutorial_runs, tmp_path, hxlab):
    bench.ready("start")
    bench.drop("my-runs.csv", tutorial_runs)
    expect(bench.results).to_contain_text("semicolon")
    bench.type("T1: name", "T hot inlet")
    expect(bench.results).to_contain_text("T hot inlet")
    bench.ready("read")

    bench.press("Run a model on a table")
    bench.press("Take T hot inlet as hot_in")
    for words, column in [("Hot outlet", "T2"), ("Cold inlet", "T3"), ("Cold outlet", "T4")]:
        bench.field(f"{words} temperature: column").select_option(column)
    bench.field("Arrangement: value").select_option("counterflow")
    for words in ["Hot inlet", "Hot outlet", "Cold inlet", "Cold outlet"]:
        bench.type(f"{words} temperature: uncertainty", "0.1 K")
    for words in ["Hot flow", "Cold flow"]:
        bench.type(f"{words}: uncertainty", "1 %")
    expect(bench.results).to_contain_text("u_ua")
    bench.ready("model")

    bench.press("reduced-table write")
    for column in ["Run", "Hot flow", "duty", "ua", "notes"]:
        bench.field(column).press("Space")
    bench.ready("table")
    bench.press("Fit a law")
    bench.field("Result").select_option("ua")
    bench.field("Against").select_option("Hot flow")
    expect(bench.results).to_contain_text("*`Hot flow`^0.")
    expect(bench.results.get_by_role("img")).to_be_visible()
    bench.ready("fit")

    bench.press("my-runs read")
    bench.type("Hot flow: name", "FT 101")
    bench.type("Cold flow: name", "FT102")
    bench.press("law fit")
    expect(bench.results).to_contain_text("*`FT 101`^0.501")

    bench.press("report")
    bench.type("Title", "UA of rig 2")
    bench.type("Author", "Heat lab")
    bench.press("Save the report")
    expect(bench.page.get_by_role("status")).to_have_text("The report is saved")
    bench.ready("report")
    with bench.page.expect_popup() as opened:
        bench.page.get_by_role("link", name="report.html").click()
    expect(opened.value.get_by_role("heading", name="UA of rig 2")).to_be_visible()

    saved = tmp_path / "study-results"
    first = next(csv.DictReader((saved / "reduced.csv").open(encoding="utf-8-sig")))
    # By hand: the mean of 5691 W and 5646 W, over an LMTD of 28.76 K.
    assert float(first["ua [W/K]"]) == pytest.approx(197.1, rel=2e-3)
    hxlab("run", "study.toml", "--out", "again")
    contents = [{file.name: file.read_bytes() for file in folder.iterdir()} for folder in (saved, tmp_path / "again")]
    assert contents[0] == contents[1] and "report.docx" in contents[0]


def test_the_periods_of_a_log_can_be_adjusted(bench, project):
    with bench.page.expect_file_chooser() as chooser:
        bench.press("Choose a file")
    chooser.value.set_files(project / "data/made-up/wind-tunnel/log.csv")
    expect(bench.results).to_contain_text("How the file was read")
    bench.press("Find steady periods")
    bench.type("Least duration", "4 min")
    rows = bench.results.get_by_role("region", name="The table").locator("tbody tr")
    expect(rows).to_have_count(12)
    expect(bench.results.get_by_role("img")).to_be_visible()
    bench.ready("steady")
    bench.type("TC1: band", "0.21 K")
    expect(bench.field("dP coil: band")).to_have_value("5.6 %")
    bench.ready()
    bench.press("Adjust these periods by hand")
    bench.press("Period 12: remove")
    bench.type("Period 1: from", "222s")
    expect(rows).to_have_count(11)
    expect(rows.first).to_contain_text("225")
    bench.ready("periods")
    bench.press("Undo")
    expect(bench.field("Period 1: from")).to_have_value("130s")


def test_a_sweep_is_a_form_and_can_be_cancelled(bench):
    bench.press("Sweep a model")
    bench.field("Model").select_option("liquid")
    bench.type("Temperature: value", "20, 60")
    expect(bench.results).to_contain_text("983.21")
    bench.ready("sweep")
    bench.field("Model").select_option("panel-rate")
    bench.press("Fill in an example")
    bench.type("Gas inlet temperature: value", "150..250:190000")
    bench.page.wait_for_function("() => document.querySelector('progress').max == 190000")
    bench.press("Cancel")
    expect(bench.page.get_by_role("alert")).to_contain_text("cancelled")
    bench.type("Gas inlet temperature: value", "150..250:3")
    expect(bench.results.get_by_role("region", name="Results").locator("tbody tr")).to_have_count(3)


def test_a_users_text_stays_text(bench):
    hostile = "<img src=x onerror=document.title=1>"
    bench.drop("a.csv", f"{hostile},x\n{hostile},1\nb,2\n")
    expect(bench.results.locator("td").first).to_have_text(hostile)
    assert bench.page.locator("img").count() == 0 and bench.page.title() == "hxlab workbench"


def test_strangers_and_oversized_files_are_refused(bench, tmp_path):
    page, root = bench.page, bench.address.rsplit("/", 2)[0]
    send = """([address, size]) =>
        fetch(address, { method: "POST", body: new Blob([new Uint8Array(size)]) }).then((own) => own.status, () => 0)"""
    # A refused upload may be cut off before its answer is read.
    assert page.evaluate(send, ["upload/table/big.csv", (200 << 20) + 1]) in (0, 413)
    assert page.evaluate(send, ["upload/table/..%2Fout.csv", 1]) == 400
    assert page.request.get(bench.address, headers={"Host": "rebound.example"}).status == 403
    assert page.goto(f"{root}/").status == 403
    # A page of another origin that has the token.
    page.goto("about:blank")
    page.set_content(f'<form method="post" action="{bench.address}upload/table/a.csv"><button>Send</button></form>')
    with page.expect_navigation() as answer:
        page.get_by_role("button").click()
    assert answer.value.status == 403
    assert list(tmp_path.iterdir()) == []


def test_another_file_takes_the_place_of_the_first_and_a_step_can_be_taken_out(bench, tmp_path, tmp_path_factory):
    bench.drop("may.csv", "x,y\n1,2\n2,4\n3,6.1\n4,40\n")
    expect(bench.results).to_contain_text("How the file was read")
    bench.field("Another kind of step").select_option("filter")
    bench.press("Add that step")
    bench.type("Keep", "x < 4")
    expect(bench.results.get_by_role("region", name="The table").locator("tbody td")).to_have_count(6)
    bench.press("Fit a law")
    bench.field("Result").select_option("y")
    bench.field("Against").select_option("x")
    expect(bench.results).to_contain_text("*x^1.01")
    bench.press("filter")
    bench.press("Remove this step")
    bench.press("law fit")
    # By hand, the slope of the four points' logarithms.
    expect(bench.results).to_contain_text("*x^1.88")

    june = tmp_path_factory.mktemp("elsewhere") / "june.csv"
    june.write_text("x,y\n1,1\n2,4\n3,9.1\n")
    bench.press("may read")
    bench.field("Use another file instead").set_input_files(june)
    expect(bench.results).to_contain_text("9.1")
    bench.press("law fit")
    expect(bench.results).to_contain_text("*x^2.0")

    bench.press("report")
    bench.type("Fields: new name", "Specimen")
    bench.type("Fields: new value", "B 7")
    expect(bench.field("Fields: Specimen")).to_have_value("B 7")
    bench.ready()
    assert "B 7" in (tmp_path / "study.toml").read_text()
