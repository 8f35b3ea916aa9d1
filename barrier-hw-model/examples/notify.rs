//! Says whether picoJava-II raises `gc_notify`, to compare the model with the real circuit.
//!
//! Reads lines `gce,gc_config,object_ref,store_data` in hexadecimal, and prints 0 or 1 for each. Blank
//! lines, a header line and any further columns are passed over.

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use atoll_barrier_hw_model::{Core, GcConfig, Psr, Reference};

fn notifies(line: &str) -> Result<bool, String> {
    let mut fields = line.split(',').map(str::trim);
    let mut word = |name: &str| {
        let field = fields.next().ok_or_else(|| format!("{name} is missing"))?;
        u32::from_str_radix(field.trim_start_matches("0x"), 16)
            .map_err(|_| format!("{name} is `{field}`, which is not a 32-bit hexadecimal number"))
    };
    let psr = match word("gce")? {
        0 => Psr::default(),
        1 => Psr::GCE,
        _ => return Err("gce must be 0 or 1".to_owned()),
    };
    let core = Core { psr, gc_config: GcConfig(word("gc_config")?), ..Core::default() };
    Ok(core.gc_notify(Reference(word("object_ref")?), Reference(word("store_data")?)))
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut output = io::stdout().lock();
    for (number, line) in (1..).zip(io::stdin().lines()) {
        let line = line?;
        let line = line.trim_start_matches('\u{feff}').trim();
        if line.is_empty() || line.starts_with("gce") {
            continue;
        }
        let notified = notifies(line).map_err(|problem| format!("line {number}: {problem}"))?;
        writeln!(output, "{}", u8::from(notified))?;
    }
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("notify: {error}");
            ExitCode::FAILURE
        }
    }
}
