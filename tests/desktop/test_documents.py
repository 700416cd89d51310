"""Word files and LaTeX tables, opened by programs that are not ours."""

import subprocess

import docx

STUDY = """
title = "A & <b>\\u0001"
read.runs.file = "runs.csv"
write.runs = { from = "runs", title = "Runs", file = "runs.tex" }
plot.duty = { from = "runs", x = "run", y = "Q̇", file = "runs.png" }
report.report = { file = "report.docx", author = "Heat lab", fields = { Specimen = "<w:p>" }, logo = "logo.png" }
"""
RUNS = "run,ṁ [kg/s],Q̇ [W],ϑ [°C],α [W·m⁻²·K⁻¹],remark\n" + "".join(
    f"{run},0.5,{100 * run},20.5,1e-7,a_b & 100 %\n" for run in range(1, 121)
)


def pages(pdf):
    return subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True, text=True).stdout.split("\f")[:-1]


def run_study(hxlab, project, folder):
    (folder / "study.toml").write_text(STUDY)
    (folder / "runs.csv").write_text(RUNS)
    (folder / "logo.png").write_bytes((project / "reports/coil-comparison/j-reynolds.png").read_bytes())
    hxlab("run", "study.toml", "--out", ".")


def test_a_word_report_has_real_tables_and_pictures(hxlab, project, tmp_path):
    run_study(hxlab, project, tmp_path)
    document = docx.Document(tmp_path / "report.docx")
    assert [paragraph.text for paragraph in document.paragraphs[1:4]] == [
        "A & <b> ",
        "Author\tHeat lab",
        "Specimen\t<w:p>",
    ]
    assert len(document.inline_shapes) == 2
    assert [cell.text for cell in document.tables[0].rows[120].cells][::2] == ["120", "12000", "1.0000\xa0×\xa010−7"]
    assert document.tables[0].rows[120].cells[5].text == "a_b & 100 %"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "report.docx"], cwd=tmp_path, check=True)
    # Where the document's font is missing, a wider one may break the remark's line.
    printed = [page for page in pages(tmp_path / "report.pdf") if "a_b &" in page]
    assert len(printed) > 1 and all("Remark" in page for page in printed)
    assert "Table 1. Runs" in printed[0]


def test_a_long_latex_table_compiles_and_breaks(hxlab, project, tmp_path):
    run_study(hxlab, project, tmp_path)
    (tmp_path / "main.tex").write_text(r"\documentclass{article}\begin{document}\input{runs}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "main"], cwd=tmp_path, check=True)
    printed = pages(tmp_path / "main.pdf")
    assert len(printed) >= 3 and all("remark" in page for page in printed)
    assert "Table 1: Runs" in printed[0] and "12000" in printed[-1]
    assert "Overfull \\vbox" not in (tmp_path / "main.log").read_text(errors="replace")
