//! Random Java methods that branch, loop and assign to their parameters, and then dereference null.

use fastrand::Rng;

/// The source of a class `T`. Only the last statement of a method can throw, and every loop ends.
pub fn source(seed: u64, methods: usize) -> String {
    let mut writer = Writer(Rng::with_seed(seed));
    let methods: String = (0..methods).map(|number| writer.method(number)).collect();
    format!(
        "public class T {{
            static boolean no; static T root = new T();
            int zero; int[] zeros = {{0}}; T nil, next = this; T[] ring = {{this}}, holes = {{null}};
            {methods}
        }}"
    )
}

struct Writer(Rng);

impl Writer {
    fn method(&mut self, number: usize) -> String {
        let ending = self.expand("#S #N.zero = #I;", 3);
        let body = self.expand(
            [
                "#S #S @",
                "#S do { #S @ #S } while (no);",
                "#S for (; !no; #A) { #S @ #S }",
                "try { #S throw new Error(); } catch (Error e) { #S @ }",
                "try { #S } finally { #S @ }",
                "switch (i) { case 1: #S case 0: #S @ break; default: #S }",
                "switch (i) { case 1: #S break; case 2: #S default: #S @ }",
                "if (no) { #S } else { #S @ }",
            ][number % 8],
            3,
        );
        format!("void m{number}(T a, long wide, T b, int i) {{ T c = null; {} }}\n", body.replace('@', &ending))
    }

    /// Replaces each `#` and letter: a Statement, an Assignment, a Null, a Reference that is not null, or an Int, 0.
    fn expand(&mut self, template: &str, depth: u32) -> String {
        let mut pieces = template.split('#');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let (symbol, rest) = piece.split_at(1);
            let (leaves, branches): (&[&str], &[&str]) = match symbol {
                "S" => (
                    &["", "", "", "#A;"],
                    &[
                        "if (no) { #S }",
                        "if (no) { #S return; }",
                        "if (no || #I > 0) { #S } else { #S }",
                        "while (no) { #S }",
                        "do { #S if (no) break; #S } while (no);",
                        "switch (#I) { case 0: #S case 1: #S break; case 2: default: #S }",
                        "switch (#I) { default: #S break; case 1000: #S break; case 0: }",
                        "try { #S root.zero = 0; } catch (RuntimeException e#D) { #S }",
                        "synchronized (this) { #S }",
                    ],
                ),
                "A" => (&["a = null", "b = null", "c = null", "i = 0", "i += 0", "wide = 1"], &[]),
                "N" => {
                    (&["a", "b", "c"], &["#R.nil", "#R.holes[#I]", "(no ? #N : #N)", "(a = #N)", "((T) (Object) #N)"])
                }
                "R" => (&["this", "root"], &["#R.next", "#R.ring[#I]", "(no ? #R : #R)", "new T()"]),
                "I" => (&["i", "0"], &["#R.zero", "#R.zeros[#I]", "(no ? #I : #I)", "(i = #I)", "Math.abs(#I)"]),
                _ => {
                    text += &format!("{}{rest}", self.0.u32(..));
                    continue;
                }
            };
            let choices = if depth == 0 || branches.is_empty() || self.0.bool() { leaves } else { branches };
            let choice = self.0.choice(choices).unwrap();
            text += &self.expand(choice, depth.saturating_sub(1));
            text += rest;
        }
        text
    }
}
