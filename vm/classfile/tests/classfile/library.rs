//! The JDK's own classes must all be accepted.

use atoll_classfile::flow;

use crate::jdk::Jdk;

#[test]
fn every_method_of_the_jdk_has_blocks() {
    let jdk = Jdk::read();
    assert_eq!(jdk.class("java/sql/Date").unwrap().super_name(), Some("java/util/Date"));
    let mut methods = 0;
    for class in jdk.classes() {
        for method in class.methods().filter(|method| method.code().is_some()) {
            assert_eq!(flow::blocks(method).unwrap()[0].start, 0);
            methods += 1;
        }
    }
    assert!(methods > 40_000);
}
