//! Scripts with which shells complete commands, options and their values.

use crate::options::{COMMANDS, SPELLINGS, choices};

const SHELLS: [&str; 3] = ["bash", "zsh", "fish"];

pub fn script(shell: &str) -> Result<String, String> {
    let index = choices::choose("shell", shell, &SHELLS)?;
    let write_script = [bash, zsh, fish][index];
    Ok(write_script())
}

/// What may follow a word, for the words that are not followed by a file.
fn value_lists() -> impl Iterator<Item = (&'static str, String)> {
    choices::all().into_iter().chain([("completions", SHELLS.into())]).map(|(word, names)| (word, names.join(" ")))
}

fn bash() -> String {
    let cases: String = value_lists().map(|(word, names)| format!("        {word}) words='{names}' ;;\n")).collect();
    format!(
        r#"_atoll() {{
    local words=
    case $3 in
{cases}        *) [[ $2 == -* ]] && words='{SPELLINGS}' ;;
    esac
    ((COMP_CWORD == 1)) && words='{commands}'
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _atoll atoll
"#,
        commands = COMMANDS.join(" ")
    )
}

fn zsh() -> String {
    let cases: String = value_lists().map(|(word, names)| format!("        {word}) compadd -- {names} ;;\n")).collect();
    format!(
        r#"#compdef atoll
_atoll() {{
    ((CURRENT == 2)) && {{ compadd -- {commands}; return }}
    case $words[CURRENT-1] in
{cases}        *) if [[ $PREFIX == -* ]]; then compadd -- {SPELLINGS}; else _files; fi ;;
    esac
}}
if [[ $funcstack[1] == _atoll ]]; then _atoll; else compdef _atoll atoll; fi
"#,
        commands = COMMANDS.join(" ")
    )
}

fn fish() -> String {
    let mut script = format!("complete -c atoll -n __fish_use_subcommand -f -a '{}'\n", COMMANDS.join(" "));
    script += &format!("complete -c atoll -n '__fish_seen_subcommand_from completions' -f -a '{}'\n", SHELLS.join(" "));
    for option in SPELLINGS.split(' ') {
        let name = match option.strip_prefix("--") {
            Some(long) => format!("-l {long}"),
            None => format!("-o {}", &option[1..]),
        };
        script += &format!("complete -c atoll {name}");
        if let Some((_, names)) = value_lists().find(|(word, _)| *word == option) {
            script += &format!(" -x -a '{names}'");
        }
        script.push('\n');
    }
    script
}
