//! Has Z3 and cvc5 run scripts from the same bytes, each through its own parser.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

/// A solver with a parser of its own.
#[derive(Clone, Copy, Debug)]
pub enum Solver {
    /// The `z3` command, which goes on after an error.
    Z3,
    /// The Python package, which is stopped at its first error, as the command would be.
    Cvc5,
}

/// Writes cvc5's output for each script beside it. Each has a process of its own, since a script can crash cvc5.
const CVC5: &str = "
import os, sys, cvc5
for path in sys.argv[1:]:
    if os.fork() == 0:
        with open(path + '.out', 'w', buffering=1, errors='replace') as out:
            solver = cvc5.Solver(cvc5.TermManager())
            solver.setOption('incremental', 'true')
            solver.setOption('arrays-exp', 'true')
            solver.setOption('rlimit-per', '1000000')
            parser = cvc5.InputParser(solver)
            parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
            try:
                while not (command := parser.nextCommand()).isNull():
                    answer = command.invoke(solver, parser.getSymbolManager())
                    if command.getCommandName() == 'check-sat' and answer.startswith('(error'):
                        answer = 'unknown' + os.linesep
                    out.write(answer)
                    if answer.startswith('(error'):
                        break
            except (RuntimeError, UnicodeError) as error:
                out.write(f'(error {str(error)!r})')
        os._exit(0)
    os.wait()
";

impl Solver {
    /// What the solver prints for each script.
    pub fn run(self, scripts: &[Vec<u8>]) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        let paths: Vec<PathBuf> = (0..scripts.len()).map(|number| folder.path().join(number.to_string())).collect();
        paths.iter().zip(scripts).for_each(|(path, script)| fs::write(path, script).unwrap());
        let outputs: Vec<Vec<u8>> = match self {
            Self::Z3 => {
                let run = |path| Command::new("z3").args(["-smt2", "rlimit=10000000"]).arg(path).output();
                paths.iter().map(|path| run(path).expect("z3 is on the path").stdout).collect()
            }
            Self::Cvc5 => {
                let python = Command::new("python3").args(["-c", CVC5]).args(&paths).output().unwrap();
                assert!(python.status.success(), "{}", String::from_utf8_lossy(&python.stderr));
                paths.iter().map(|path| fs::read(path.with_extension("out")).unwrap()).collect()
            }
        };
        outputs.iter().map(|output| String::from_utf8_lossy(output).into_owned()).collect()
    }
}
