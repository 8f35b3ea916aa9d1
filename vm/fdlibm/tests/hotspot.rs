//! Compares every function with HotSpot's `StrictMath`, bit for bit, on seeded inputs.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, SQRT_2};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use atoll_fdlibm as fdlibm;
use fastrand::Rng;

type Function = fn(f64, f64) -> f64;

const FUNCTIONS: [(&str, Function); 15] = [
    ("sin", |x, _| fdlibm::sin(x)),
    ("cos", |x, _| fdlibm::cos(x)),
    ("tan", |x, _| fdlibm::tan(x)),
    ("asin", |x, _| fdlibm::asin(x)),
    ("acos", |x, _| fdlibm::acos(x)),
    ("atan", |x, _| fdlibm::atan(x)),
    ("atan2", fdlibm::atan2),
    ("log", |x, _| fdlibm::log(x)),
    ("log10", |x, _| fdlibm::log10(x)),
    ("log1p", |x, _| fdlibm::log1p(x)),
    ("expm1", |x, _| fdlibm::expm1(x)),
    ("sinh", |x, _| fdlibm::sinh(x)),
    ("cosh", |x, _| fdlibm::cosh(x)),
    ("tanh", |x, _| fdlibm::tanh(x)),
    ("remainder", fdlibm::remainder),
];

const RANDOM_PAIRS: usize = 200_000;

/// Values at which some algorithm changes its formula.
const THRESHOLDS: [f64; 16] = [
    0.3,
    0.4375,
    0.6744,
    0.6875,
    0.78125,
    0.975,
    22.0,
    709.782_712_893_384,
    710.475_860_073_943_9,
    FRAC_PI_4,
    3.0 * FRAC_PI_4,
    0.5 * LN_2,
    1.5 * LN_2,
    SQRT_2,
    SQRT_2 - 1.0,
    1.0 - 0.5 * SQRT_2,
];

fn special_values() -> Vec<f64> {
    // Of all doubles, this one is closest to a multiple of π/2.
    let hardest_angle = 6_381_956_970_095_103.0 * 2f64.powi(797);
    let values = [0.0, 5e-324, f64::MIN_POSITIVE, 0.5, 1.0, 1.5, 2.0, 3.0, 10.0, 1e22, hardest_angle];
    values.into_iter().chain([f64::MAX, f64::INFINITY, f64::NAN]).flat_map(|x| [x, -x]).collect()
}

/// A double that differs from `x` in a random number of its last bits.
fn near(rng: &mut Rng, x: f64) -> f64 {
    let reach = 1 << rng.u32(0..40);
    f64::from_bits(x.to_bits().wrapping_add_signed(rng.i64(-reach..=reach)))
}

fn sample(rng: &mut Rng) -> f64 {
    let power = 2f64.powi(rng.i32(-64..64));
    let (centre, blurred) = match rng.u8(0..9) {
        0 => (f64::from_bits(rng.u64(..)), false),
        1 => (rng.f64() * 2.0, false),
        2 => (rng.f64() * 50.0, false),
        3 => (rng.f64() * power, false),
        4 => (power, true),
        5 => (2f64.powi(rng.i32(-8..8)) - 1.0, true),
        6 => (f64::from(rng.u32(1..40)) * FRAC_PI_2, true),
        7 => ((rng.u64(..) >> rng.u32(20..60)) as f64 * FRAC_PI_2, true),
        _ => (THRESHOLDS[rng.usize(..THRESHOLDS.len())], true),
    };
    let x = if blurred { near(rng, centre) } else { centre };
    if rng.bool() { x } else { -x }
}

fn inputs() -> Vec<[f64; 2]> {
    let special = special_values();
    let mut rng = Rng::with_seed(17);
    let special_pairs = special.iter().flat_map(|&x| special.iter().map(move |&y| [x, y]));
    special_pairs.chain((0..RANDOM_PAIRS).map(|_| [sample(&mut rng), sample(&mut rng)])).collect()
}

/// HotSpot's results: for each pair in turn, those of all functions.
fn oracle(inputs: &[[f64; 2]]) -> Vec<f64> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(&inputs.as_flattened().iter().flat_map(|x| x.to_be_bytes()).collect::<Vec<_>>()).unwrap();
    let java = std::env::var_os("JAVA_HOME").map_or(PathBuf::from("java"), |home| Path::new(&home).join("bin/java"));
    let output = Command::new(java)
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/Oracle.java"))
        .arg(file.path())
        .args(FUNCTIONS.map(|(name, _)| name))
        .output()
        .expect("this test needs the `java` of a JDK 17, in JAVA_HOME or on PATH");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout.as_chunks().0.iter().map(|&bytes| f64::from_be_bytes(bytes)).collect()
}

#[test]
fn every_function_gives_the_bits_that_hotspot_gives() {
    let inputs = inputs();
    let expected = oracle(&inputs);
    assert_eq!(expected.len(), inputs.len() * FUNCTIONS.len());
    let mut report = String::new();
    for (column, (name, function)) in FUNCTIONS.into_iter().enumerate() {
        let rows = inputs.iter().zip(expected.iter().skip(column).step_by(FUNCTIONS.len()));
        let mut wrong = rows
            .map(|(&[x, y], &expected)| (x, y, function(x, y), expected))
            .filter(|(.., got, expected)| got.to_bits() != expected.to_bits() && !(got.is_nan() && expected.is_nan()));
        if let Some((x, y, got, expected)) = wrong.next() {
            report += &format!("{name}({x:e}, {y:e}) is {got:e}, not {expected:e}; {} more differ\n", wrong.count());
        }
    }
    assert!(report.is_empty(), "\n{report}");
}
