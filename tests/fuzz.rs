//! Seeded mutation of valid inputs. Any answer will do but a panic. `HXLAB_FUZZ_ROUNDS` sets a longer run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::lab::{files_in, project};

const PIECES: &str = "\"~,~;~\t~\n~\r~ ~  ~|~#~.~:~-~−~/~(~)~[~]~^~°~é~日~\0~\u{feff}~0~1e308~-1~99999999999999999999~NaN~ PM~+01:00~\
                      sep=~TOA5~X_Value~24:00~1,234~=~$~`~..~*~{~}~''~\"\"~[]~inf~ in ~, °C~%";

struct Mutator(u64);

impl Mutator {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound.max(1)
    }

    fn mutated(&mut self, seeds: &[Vec<u8>]) -> Vec<u8> {
        let (mut bytes, pieces) = (seeds[self.below(seeds.len())].clone(), PIECES.split('~').collect::<Vec<_>>());
        for _ in 0..=self.below(4) {
            let start = self.below(bytes.len() + 1);
            let end = bytes.len().min(start + [0, 1, 3, 30][self.below(4)]);
            let other = &seeds[self.below(seeds.len())];
            let new: Vec<u8> = match self.below(6) {
                0 => Vec::new(),
                1 => vec![self.below(256) as u8],
                2 => other.iter().skip(self.below(other.len())).take(self.below(40)).copied().collect(),
                _ => pieces[self.below(pieces.len())].into(),
            };
            bytes.splice(start..end, new);
        }
        bytes
    }
}

/// `attempt` says whether an input was accepted. Some must be, or the mutations would test the first check alone.
fn fuzz(seeds: &[Vec<u8>], share: usize, attempt: impl Fn(&[u8]) -> bool) {
    let rounds = std::env::var("HXLAB_FUZZ_ROUNDS").map_or(3000, |rounds| rounds.parse().unwrap()) / share;
    let (mut mutator, mut accepted) = (Mutator(rounds as u64), 0);
    for _ in 0..rounds {
        let input = mutator.mutated(seeds);
        let outcome = catch_unwind(AssertUnwindSafe(|| attempt(&input)));
        accepted += usize::from(outcome.unwrap_or_else(|_| panic!("on {:?}", String::from_utf8_lossy(&input))));
    }
    assert!(accepted > 0 && accepted < rounds, "{accepted} of {rounds}");
}

fn seeds(texts: &[&str]) -> Vec<Vec<u8>> {
    texts.iter().map(|text| text.as_bytes().into()).collect()
}

#[test]
fn the_table_reader_never_panics() {
    let tables = seeds(&[
        "a,b\n1,2\n",
        "Title\n\nt;T, °C;x\n;°C;m\n14.03.2025 09:10:00;1.234,5;n/a\n15.03.2025 09:10:00;2,5;\"a\nb\"\nMean;1;2",
        "a [m]  b   c\n1      2   3\n4          6\n",
        "run,1,2\nT [°C],60,61\nm [kg/s],0.1,0.2",
        "LabVIEW Measurement\nX0\t0\nDelta_X\t1\nY_Unit_Label\tV\nX_Value\ta\n\t1,5\n",
        "TOA5,x\nTIMESTAMP,a\nTS,m\n,Avg\n2025-01-02T03:04:05Z,1",
        "x,GRAPHTEC\nCH1,a\nn,t,ms,CH1\nNO.,Time,ms,C\n1,01:02:03,0,+1.5",
        "# t,x\n03/04/25 01:00 PM,1\n",
    ]);
    fuzz(&tables, 1, hxlab_fuzz::table);
}

/// The bytes of the files in one of the project's folders.
fn files(folder: &str) -> Vec<Vec<u8>> {
    files_in(&project().join(folder)).iter().map(|path| std::fs::read(path).unwrap()).collect()
}

#[test]
fn the_readers_of_binary_files_never_panic() {
    fuzz(&files("tests/samples"), 10, hxlab_fuzz::table);
}

#[test]
fn the_unit_parser_never_panics() {
    let values = ["17.2mm", "1 Btu/(h ft2 °F)", "3 W·m⁻²·K⁻¹", "2 bar abs", "5 delta_degC", "1e3 [Nm3/h]", "7 g/kg DA"];
    fuzz(&seeds(&values), 1, hxlab_fuzz::units);
}

#[test]
fn the_formula_parser_never_panics() {
    let formulas = ["-x^2 / 3[mm] + sqrt(x*x)", "if(x > 1[m] and name == 'a', ln(2), 1e3)", "max(p, 2[barg]) + baro"];
    fuzz(&seeds(&formulas), 1, hxlab_fuzz::formula);
}

#[test]
fn the_pipeline_loader_never_panics() {
    fuzz(&files("pipelines"), 20, hxlab_fuzz::pipeline);
}
