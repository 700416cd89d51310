//! A scratch folder in which to run `hxlab`, and ways to read what it prints.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

pub(crate) fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Every file below `folder`, in order.
pub(crate) fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> =
        paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect();
    files.sort();
    files
}

pub(crate) struct Lab(TempDir);

impl Lab {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with copies of the project's data and pipelines.
    pub(crate) fn stocked() -> Self {
        let lab = Self::new();
        for file in ["data", "pipelines"].iter().flat_map(|folder| files_in(&project().join(folder))) {
            lab.put(file.strip_prefix(project()).unwrap(), fs::read(&file).unwrap());
        }
        lab
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn put(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    pub(crate) fn sheet(&self, name: &str) -> Sheet {
        Sheet::parse(&self.read(name))
    }

    pub(crate) fn command(&self, arguments: &str) -> std::process::Command {
        let mut command = std::process::Command::new(assert_cmd::cargo::cargo_bin!("hxlab"));
        command.current_dir(self.0.path()).args(shlex::split(arguments).expect(arguments));
        command
    }

    /// Runs `hxlab` with arguments quoted as in a shell.
    pub(crate) fn run(&self, arguments: &str) -> Ran {
        let output = assert_cmd::Command::from_std(self.command(arguments)).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            arguments: arguments.into(),
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    /// The table that a successful command prints.
    pub(crate) fn table(&self, arguments: &str) -> Sheet {
        self.run(&format!("{arguments} --format csv")).exits(0).sheet()
    }

    /// Runs a pipeline whose last table is called `result`, and prints that.
    pub(crate) fn pipeline(&self, steps: &str) -> Ran {
        self.put("study.toml", format!("{steps}\n[write.result]\nfrom = 'result'\nformat = 'csv'\n"))
            .run("run study.toml")
    }
}

#[derive(Debug)]
pub(crate) struct Ran {
    arguments: String,
    code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "hxlab {}\n{}", self.arguments, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn says(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "hxlab {}\nshould say: {words}\nsaid: {}", self.arguments, self.stderr);
        self
    }

    pub(crate) fn sheet(&self) -> Sheet {
        Sheet::parse(&self.stdout)
    }
}

/// A CSV table, read by another reader than hxlab's own.
#[derive(Debug)]
pub(crate) struct Sheet {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Sheet {
    fn parse(text: &str) -> Self {
        let reader = csv::ReaderBuilder::new().has_headers(false).comment(Some(b'#')).from_reader(text.as_bytes());
        let mut rows: Vec<Vec<String>> =
            reader.into_records().map(|row| row.unwrap().iter().map(String::from).collect()).collect();
        Self { headings: rows.remove(0), rows }
    }

    /// The cells under a heading, which is given with or without its unit.
    #[track_caller]
    pub(crate) fn text(&self, name: &str) -> Vec<&str> {
        let position =
            self.headings.iter().position(|heading| heading == name || heading.split(" [").next() == Some(name));
        let position = position.unwrap_or_else(|| panic!("no {name} in {:?}", self.headings));
        self.rows.iter().map(|row| row[position].as_str()).collect()
    }

    #[track_caller]
    pub(crate) fn numbers(&self, name: &str) -> Vec<f64> {
        self.text(name).iter().map(|cell| if cell.is_empty() { f64::NAN } else { cell.parse().expect(cell) }).collect()
    }

    /// Asserts a whole column to within a relative tolerance. NaN stands for an empty cell.
    #[track_caller]
    pub(crate) fn has(&self, name: &str, expected: &[f64], tolerance: f64) -> &Self {
        let found = self.numbers(name);
        let agrees = |(found, expected): (&f64, &f64)| {
            (found - expected).abs() <= tolerance * expected.abs() || found.is_nan() && expected.is_nan()
        };
        assert!(
            found.len() == expected.len() && found.iter().zip(expected).all(agrees),
            "{name} is {found:?}, not {expected:?}"
        );
        self
    }

    /// The rows in which a column holds this text.
    pub(crate) fn only(&self, name: &str, text: &str) -> Self {
        let rows = self.rows.iter().zip(self.text(name)).filter(|(_, cell)| *cell == text).map(|(row, _)| row.clone());
        Self { headings: self.headings.clone(), rows: rows.collect() }
    }
}
