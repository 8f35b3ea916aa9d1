//! `--stats` and `atoll compare`, on a program whose stores are known.

use serde_json::Value;

use crate::site::Site;

/// Makes 1,000 stores of null, 1,000 legal stores within a scope and one illegal store.
const STORES: &str = r#"
import javax.realtime.*;

public class Stores {
    Object field;

    public static void main(String[] args) throws Exception {
        Stores onHeap = new Stores();
        LTMemory scope = new LTMemory(64 * 1024);
        RealtimeThread thread = new RealtimeThread() {
            @Override
            public void run() {
                scope.enter(() -> {
                    Stores scoped = new Stores();
                    for (int i = 0; i < 1000; i++) {
                        scoped.field = null;
                        scoped.field = scoped;
                    }
                    try {
                        onHeap.field = scoped;
                    } catch (IllegalAssignmentError expected) {
                        return;
                    }
                });
            }
        };
        thread.start();
        thread.join();
        System.out.println("done");
    }
}
"#;

fn site() -> Site {
    let site = Site::new();
    site.write("Stores.java", STORES);
    site.write("apps.toml", "[[app]]\nname = 's'\nsource = 'Stores.java'\ncopies = 2");
    site
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

#[track_caller]
fn count(value: &Value, pointer: &str) -> u64 {
    value.pointer(pointer).and_then(Value::as_u64).unwrap_or_else(|| panic!("no count at {pointer} in {value:#}"))
}

#[test]
fn stats_list_each_isolate_with_its_counts() {
    let site = site();
    site.atoll("host --barrier picojava --stats stats.json apps.toml").expect(0);
    let stats = json(&site.read("stats.json"));
    assert_eq!((count(&stats, "/format"), stats["isolates"].as_array().unwrap().len()), (1, 2));
    for (isolate, name) in stats["isolates"].as_array().unwrap().iter().zip(["s.0", "s.1"]) {
        assert_eq!([&isolate["name"], &isolate["exit_reason"]], [name, "IMPLICIT_EXIT"]);
        assert!(count(isolate, "/start_micros") > 0);
        assert!(isolate["gc"]["cycles"].is_u64() && isolate["gc"]["max_increments_per_block"].is_number());
        for (key, least) in [("stores", 2001), ("null_stores", 1000), ("scoped_stores", 1001), ("traps", 2001)] {
            assert!(count(&isolate["barrier"], &format!("/{key}")) >= least, "{key} in {isolate:#}");
        }
        let exact = ["/exit_code", "/barrier/illegal_assignments", "/barrier/space_violations"];
        assert_eq!(exact.map(|pointer| count(isolate, pointer)), [0, 1, 0]);
    }
}

#[test]
fn stats_are_written_for_a_program_that_never_reaches_main() {
    let site = Site::new();
    site.atoll("run --stats stats.json Missing").expect(1);
    let stats = json(&site.read("stats.json"));
    assert_eq!(count(&stats, "/isolates/0/exit_code"), 1);
    assert!(stats["isolates"][0]["start_micros"].is_null());
}

#[test]
fn an_earlier_report_stays_until_there_is_a_new_one() {
    let site = Site::new();
    let (files, earlier) = (["stats.json", "trace.json", "page.html"], "earlier ".repeat(10_000));
    for file in &files {
        site.write(file, &earlier);
    }
    site.atoll("compare --stats stats.json --trace trace.json --html page.html Missing.java").expect(1);
    assert!(files.iter().all(|file| site.read(file) == earlier));

    // Standard output is a pipe, which cannot be emptied.
    let finished = site.atoll("run --stats stats.json --trace /dev/stdout Missing").expect(1);
    assert_eq!(count(&json(&site.read("stats.json")), "/format"), 1);
    assert!(json(&finished.stdout)["traceEvents"].is_array());
}

#[test]
fn compare_prints_json_alone() {
    let site = site();
    for (target, output, copies) in [("Stores.java", "done\n", 1), ("apps.toml", "[s.1] done\n", 2)] {
        let report = json(&site.atoll(&format!("compare --json {target}")).expect(0).says(output).stdout);
        let barrier = |name: &str| report["barriers"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
        let [stack, picojava, unit] = ["stack", "picojava", "scope-unit"].map(barrier);
        assert!(count(&report, "/stores") >= 2001 * copies);
        assert_eq!([stack, picojava, unit].map(|barrier| count(barrier, "/refused")), [copies; 3]);
        assert_eq!(count(stack, "/traps"), 0);
        assert!(count(stack, "/conditions") >= count(&report, "/stores"));
        assert!(count(picojava, "/traps") >= count(unit, "/traps") + 1000 * copies);
        assert!(count(picojava, "/cycles") > count(unit, "/cycles"));
    }
}

#[test]
fn compare_says_what_is_counted_and_what_is_modelled() {
    let text = site().atoll("compare Stores.java").expect(0).stdout;
    assert!(text.starts_with("done\n") && text.contains("(cycles are modelled, the rest is counted)"));
    for barrier in ["stack ", "display ", "picojava ", "picojava-tuned ", "scope-unit "] {
        assert!(text.lines().any(|row| row.starts_with(barrier) && row.ends_with(" 1")), "{text}");
    }
}
