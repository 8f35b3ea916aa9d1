//! The density of a real service: embedded Jetty servers in one VM, beside as many JVMs. Both have their defaults.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::Path;
use std::process::Child;
use std::{env, fs};

use atoll_tests::{atoll, jdk_tool, repository};

use crate::duel::median;
use crate::hosting::process_kib;

const SERVERS: usize = 40;
/// What each server has answered before it is measured.
const REQUESTS: usize = 100;
/// Where Debian's package `libjetty9-java` puts them.
const JARS: [&str; 5] = ["jetty9-server", "jetty9-http", "jetty9-io", "jetty9-util", "servlet-api"];

/// A process that is ended when this is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Running {
    /// Waits until `count` servers have printed their ports, and has each answer its requests.
    fn serve(&mut self, count: usize) {
        let lines = BufReader::new(self.0.stdout.as_mut().expect("a pipe")).lines().take(count);
        let port = |line: String| line.rsplit(' ').next()?.parse().ok();
        let ports: Vec<u16> = lines.filter_map(|line| port(line.ok()?)).collect();
        assert_eq!(ports.len(), count, "a server did not start");
        for port in ports {
            for number in 0..REQUESTS {
                let mut socket = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).expect("a server that listens");
                socket.write_all(format!("GET /{number} HTTP/1.0\r\n\r\n").as_bytes()).expect("a server that reads");
                let mut answer = String::new();
                socket.read_to_string(&mut answer).expect("an answer");
                assert!(answer.ends_with(&format!("\r\n\r\nGET /{number}\n")), "{answer}");
            }
        }
    }
}

/// The KiB for each server: on Atoll, and in JVMs.
fn round(manifest: &Path, class_path: &Path) -> [f64; 2] {
    let mut host = Running(atoll().arg("host").arg(manifest).spawn());
    host.serve(SERVERS);
    let ours = process_kib(&host.0);
    drop(host);

    let start = |_| {
        let mut jvm = Running(jdk_tool("java").program(class_path, "JettyServer").spawn());
        jvm.serve(1);
        jvm
    };
    let jvms: Vec<_> = (0..SERVERS).map(start).collect();
    let theirs: f64 = jvms.iter().map(|jvm| process_kib(&jvm.0)).sum();
    [ours, theirs].map(|kib| kib / SERVERS as f64)
}

pub fn services(rounds: usize) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut entries = Vec::from(JARS.map(|jar| Path::new("/usr/share/java").join(jar).with_extension("jar")));
    assert!(entries.iter().all(|jar| jar.exists()), "Jetty is missing: `apt install libjetty9-java`");
    entries.push(folder.path().to_owned());
    let class_path = env::join_paths(&entries).expect("paths without colons");
    let javac = jdk_tool("javac").arg("-cp").arg(&class_path).arg("-d").arg(folder.path());
    javac.arg(repository("tests/libraries/JettyServer.java")).succeed();
    let manifest = folder.path().join("apps.toml");
    let text = format!("[[app]]\nname = 'jetty'\nmain = 'JettyServer'\nclasspath = {entries:?}\ncopies = {SERVERS}\n");
    fs::write(&manifest, text).expect("a writable manifest");

    let runs: Vec<_> = (0..rounds).map(|_| round(&manifest, class_path.as_ref())).collect();
    let [ours, theirs] = [0, 1].map(|vm| median(runs.iter().map(|run| run[vm])) / 1024.0);
    println!(
        "each of {SERVERS} servers: {ours:.1} MiB on atoll, {theirs:.1} MiB as a JVM, ratio 1/{:.1}",
        theirs / ours
    );
}
