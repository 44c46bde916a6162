//! Help, completions, the manual page, progress and the Python example. tests/install.sh tries the ways to install.

use crate::samples::*;
use crate::scratch::Scratch;

fn commands(scratch: &Scratch) -> Vec<String> {
    let help = scratch.sh("farkas --help").exits(0).out;
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let commands: Vec<String> = listed.filter(|name| *name != "help").map(str::to_owned).collect();
    assert!(commands.len() >= 7, "{help}");
    commands
}

#[test]
fn help_and_the_manual_page_have_an_example_of_each_command() {
    let scratch = Scratch::new();
    let page = scratch.sh("farkas man").exits(0).prints(".TH farkas 1").prints(r"\-\-shard").out;
    for command in commands(&scratch) {
        let example = format!("\n  farkas {command} ");
        scratch.sh(&format!("farkas {command} --help")).exits(0).prints("Example").prints(&example);
        assert!(page.contains(&example), "{command}");
    }
    scratch.sh("farkas-check --help").exits(0).prints("Example:\n  farkas-check ");
}

#[test]
fn completions_know_the_commands_and_their_options() {
    let scratch = Scratch::new();
    let complete = "source <(farkas completions bash); COMP_WORDS=(farkas batch --sh); COMP_CWORD=2; \
        _farkas farkas --sh batch; echo ${COMPREPLY[@]}";
    assert_eq!(scratch.sh(complete).out, "--shard\n");
    for shell in ["zsh", "fish", "powershell"] {
        scratch.sh(&format!("farkas completions {shell}")).exits(0).prints("solve").prints("timeout");
    }
}

#[test]
fn progress_is_shown_on_a_terminal_only() {
    let scratch = Scratch::with(&[("p.lp", &hard_program()), ("p.sol", &hard_point())]);
    for (command, progress, answer) in [
        ("farkas solve p.lp --timeout 2", "s] searching", "Kunknown\r\n"),
        ("farkas batch . --optimal --timeout 2", "s] 0 of 1 checked", "Kincomplete  p.sol\r\n"),
    ] {
        let run = scratch.sh(&format!("{command} > log 2>&1 & TERM=xterm script -qec '{command}' /dev/null; wait"));
        run.prints(progress).prints(answer);
        assert!(!scratch.read("log").contains('\r'));
    }
}

#[test]
fn the_python_example_has_its_certificates_checked() {
    let scratch = Scratch::with_examples();
    assert_eq!(scratch.sh("python3 examples/schedule.py 9").exits(0).out, "valid sat\n");
    assert_eq!(scratch.sh("python3 examples/schedule.py 8").exits(0).out, "valid unsat\n");
}
