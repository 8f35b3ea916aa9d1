use std::time::Duration;

use atoll_vm::Barrier;

use super::*;

const APP: &str = "[[app]]\nname = 'a'\nmain = 'A'\n";

fn parsed(text: &str) -> Result<Manifest, String> {
    parse(text, Path::new("site/apps.toml"), &Settings::default())
}

#[test]
fn every_key_is_read_and_paths_are_relative_to_the_manifest() {
    let Manifest { vm, applications } = parsed(
        r#"
        [host]
        common = "8 MB"
        common-classpath = ["api.jar"]
        barrier = "scope-unit"

        [[app]]
        name = "decoder"
        jar = "decoder.jar"
        classpath = ["classes", "/opt/x.jar"]
        args = ["song.mp3", 2, 1.50, true]
        properties = { rate = 44100, "a.b" = "c", log.level = "fine" }
        heap = "32m"
        immortal = 1_024
        scopes = "2k"
        common = "1m"
        gc = "paced"
        threads = 64
        max-priority = 99
        timeout = "30s"
        restart = "on-failure"
        max-restarts = 5
        stdout = "out.log"
        stderr = "err.log"
        "#,
    )
    .unwrap();
    assert_eq!((vm.common, vm.barrier), (8 << 20, Barrier::ScopeUnit));
    assert_eq!(vm.common_class_path, [Path::new("site/api.jar")]);

    let [Application { name, program, args, settings, redirects, timeout, restarts }] = &applications[..] else {
        panic!("{applications:?}")
    };
    assert_eq!((name.as_str(), *timeout, *restarts), ("decoder", Some(Duration::from_secs(30)), 5));
    assert!(matches!(program, Program::Compiled(Main::Jar(jar)) if jar == Path::new("site/decoder.jar")));
    assert_eq!(settings.max_priority, Some(99));
    assert_eq!(args, &["song.mp3", "2", "1.50", "true"]);
    assert_eq!(settings.class_path, Some(vec!["site/classes".into(), "/opt/x.jar".into()]));
    let mut properties = Vec::from_iter(settings.properties.iter().map(|(name, value)| format!("{name}={value}")));
    properties.sort();
    assert_eq!(properties, ["a.b=c", "log.level=fine", "rate=44100"]);
    let sizes =
        [settings.limits.heap, Some(settings.limits.immortal), Some(settings.limits.scopes), settings.limits.common];
    assert_eq!((sizes, settings.limits.threads), ([32 << 20, 1024, 2048, 1 << 20].map(Some), Some(64)));
    assert_eq!((&redirects.stdout, &redirects.stderr), (&Some("site/out.log".into()), &Some("site/err.log".into())));
}

#[test]
fn options_are_defaults() {
    let properties = vec![("p".to_owned(), "option".to_owned())];
    let mut defaults = Settings { properties, ..Settings::default() };
    (defaults.limits.heap, defaults.limits.scopes) = (Some(1), 2);
    let text = format!("{APP}heap = 9\nproperties.p = 'own'");
    let settings = parse(&text, Path::new("apps.toml"), &defaults).unwrap().applications.remove(0).settings;
    assert_eq!((settings.limits.heap, settings.limits.scopes), (Some(9), 2));
    assert_eq!(settings.properties.last().unwrap().1, "own");
    assert_eq!(settings.class_path, Some(vec![".".into()]));
}

#[test]
fn copies_are_numbered_only_if_there_are_several() {
    let names = |copies: u32| {
        let manifest = parsed(&format!("{APP}copies = {copies}")).unwrap();
        Vec::from_iter(manifest.applications.into_iter().map(|application| application.name))
    };
    assert_eq!(names(1), ["a"]);
    assert_eq!(names(3), ["a.0", "a.1", "a.2"]);
}

#[test]
fn each_mistake_has_its_line() {
    let cases = [
        ("haep = '1m'", "4: unknown key `haep` in [[app]]; the nearest known key is `heap`\n  line 4 | haep = '1m'"),
        ("max_restarts = 1", "4: unknown key `max_restarts` in [[app]]; the nearest known key is `max-restarts`"),
        ("[host]\nbarier = 'stack'", "5: unknown key `barier` in [host]; the nearest known key is `barrier`"),
        ("[[apps]]", "4: unknown key `apps` at the top level; the nearest known key is `app`"),
        ("heap = 32m", "4: not valid TOML"),
        ("heap = 'lots'", "4: `heap`: `lots` is not a size"),
        ("heap = -1", "4: `heap`: `-1` is not a size"),
        ("timeout = 30", "4: `timeout`: `30` is not a length of time"),
        ("copies = 0", "4: `copies`: `0` is not a whole number from 1 to 4096"),
        ("args = 'a b'", "4: `args`: expected a list"),
        ("classpath = [\n'a',\n7]", "6: `classpath`: expected a string, found integer"),
        ("gc = 'snapshoot'", "4: `gc`: unknown collector `snapshoot`"),
        ("live-share = 1.5", "4: `live-share`: `1.5` is not a share"),
        ("max-priority = 266", "4: `max-priority`: `266` is not a priority from 38 to 265"),
        ("live-share = 0.5", "4: `live-share`: has no effect"),
        ("allow = { network = 'no' }", "4: `network`: expected true or false, found string"),
        ("allow = { reed = [] }", "4: unknown key `reed` in `allow`; the nearest known key is `read`"),
        ("restart = 'always'", "4: `restart`: unknown restart policy `always`; choose from: never, on-failure"),
        ("max-restarts = 2", "4: `max-restarts`: has no effect"),
        ("stdin = 'missing'", "4: `stdin`: cannot read site/missing"),
        ("jar = 'a.jar'", "1: the application `a` needs exactly one of"),
        ("[[app]]\nmain = 'B'", "4: this [[app]] needs a `name`"),
        ("copies = 2\n[[app]]\nname = 'a.1'\nmain = 'B'", "5: two applications are named `a.1`"),
    ];
    for (addition, expected) in cases {
        let message = parsed(&format!("{APP}{addition}")).unwrap_err();
        assert!(message.starts_with(&format!("site/apps.toml:{expected}")), "{message}");
    }
    assert_eq!(parsed("").unwrap_err(), "site/apps.toml:1: there is no [[app]] to run");
    assert!(parsed("[app]\nname = 'a'").unwrap_err().contains("expected tables headed [[app]]"));
}

#[test]
fn a_manifest_cut_anywhere_is_read_or_refused_with_a_line() {
    let text = format!("[host]\ncommon = \"1m\" # é\n{APP}args = [\"é\", 1.5]\nproperties = {{ a.b = true }}\n");
    for (end, _) in text.char_indices() {
        match parsed(&text[..end]) {
            Ok(manifest) => assert_eq!(manifest.applications.len(), 1),
            Err(message) => assert!(message.starts_with("site/apps.toml:"), "{message}"),
        }
    }
}
