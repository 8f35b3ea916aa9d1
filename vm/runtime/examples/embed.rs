//! Hosts a Java program: limits it, exchanges messages with it, halts it, and reads what it printed.
//!
//! `cargo run -p atoll-vm --example embed`

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use atoll_vm::{API_JAR, App, Capture, Jdk, Main, Message, Rights, Vm, VmConfig};

fn main() -> Result<(), Box<dyn Error>> {
    let (jdk, classes) = (Jdk::find(None)?, tempfile::tempdir()?);
    compile(&jdk, classes.path())?;
    println!("{}", converse(&Vm::new(jdk, VmConfig::default())?, classes.path())?);
    Ok(())
}

fn converse(vm: &Vm, classes: &Path) -> Result<String, Box<dyn Error>> {
    let mut app = App::new("shouter", Main::Class("Shouter".to_owned()));
    app.class_path.push(classes.to_owned());
    app.limits.heap = Some(8 << 20);
    app.rights = Some(Rights::default());
    let output = Capture::new(1 << 20);
    app.stdout = output.output();
    let (questions, answers) = (app.link_from_host(), app.link_to_host());

    let isolate = vm.start(app)?;
    let mut story = String::new();
    for text in ["hello", "spin"] {
        questions.send(Message::Text(text.to_owned()))?;
        story += &format!("it answers {:?}\n", answers.receive()?);
    }
    if isolate.wait_timeout(Duration::from_millis(50)).is_none() {
        story += &format!("it is still {:?}\n", isolate.phase());
        isolate.halt(9);
    }
    let outcome = isolate.wait();
    Ok(story
        + &format!("it ended by {:?} with {}, and printed\n{}", outcome.exit_reason, outcome.exit_code, output.text()))
}

fn compile(jdk: &Jdk, classes: &Path) -> Result<(), Box<dyn Error>> {
    let (api, source) = (classes.join("api.jar"), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/Shouter.java"));
    std::fs::write(&api, API_JAR)?;
    let status = Command::new(jdk.javac()?).arg("-cp").arg(api).arg("-d").arg(classes).arg(source).status()?;
    if status.success() { Ok(()) } else { Err("javac failed".into()) }
}

#[test]
fn two_vms_in_one_process_each_tell_the_same_story() {
    let (jdk, classes) = (Jdk::find(None).unwrap(), tempfile::tempdir().unwrap());
    compile(&jdk, classes.path()).unwrap();
    let vms = [jdk.clone(), jdk].map(|jdk| Vm::new(jdk, VmConfig::default()).unwrap());
    let expected = "it answers Text(\"HELLO\")\nit answers Text(\"SPIN\")\nit is still Started\n\
        it ended by OtherHalt with 9, and printed\nmessage 1: hello\nmessage 2: spin\n";
    for vm in vms.iter().chain(&vms) {
        assert_eq!(converse(vm, classes.path()).unwrap(), expected);
    }
}
