//! Input past each limit is refused under a cap on memory and time, and a failed write loses nothing.

use crate::program::Program;
use crate::support::*;
use std::fs;
use std::io::Write;

/// 1.5 GB of address space and 30 s of processor time.
const CAPS: &str = "ulimit -v 1500000; ulimit -t 30";

fn capped() -> Program {
    Program::new().with("RAYON_NUM_THREADS", "2").limited(CAPS)
}

#[test]
fn drawings_past_a_limit_are_refused() {
    let laughs: String =
        (1..10).map(|k| format!("<!ENTITY e{k} \"{}\">", format!("&e{};", k - 1).repeat(10))).collect();
    let clones: String =
        (1..12).map(|k| format!("<g id=\"c{k}\">{}</g>", format!("<use href=\"#c{}\"/>", k - 1).repeat(10))).collect();
    let chain: String = (1..2000).map(|k| format!("<use id=\"c{k}\" href=\"#c{}\"/>", k - 1)).collect();
    let with_example =
        |example: &str, rest: &str| drawing(example, &format!("{BOX}<defs><circle id=\"c0\" r=\"1\"/>{rest}</defs>"));
    let table = [
        (with_example(&("<g>".repeat(100_000) + &"</g>".repeat(100_000)), ""), "nests objects more than"),
        (
            format!("<!DOCTYPE svg [<!ENTITY e0 \"laugh\">{laughs}]>{}", with_example("<text>&e9;</text>", "")),
            "entities expand past",
        ),
        (
            format!(
                "<!DOCTYPE svg [<!ENTITY a \"{}\">]>{}",
                "a".repeat(99_999),
                with_example(&"&a;".repeat(99_999), "")
            ),
            "entities expand past",
        ),
        (with_example("<use href=\"#c11\"/>", &clones), "With its clones"),
        (with_example("<use href=\"#c1999\"/>", &chain), "Clones in the selection nest"),
        (with_example("<use href=\"#example\"/>", ""), "refers to itself"),
        (
            with_example(
                "<rect width=\"9\" height=\"9\" fill=\"url(#p)\"/>",
                "<pattern id=\"p\"><use href=\"#example\"/></pattern>",
            ),
            "refers to itself",
        ),
        (
            with_example(&format!("<path stroke=\"red\" d=\"{}\"/>", "m1 1h1".repeat(50_001)), ""),
            "strokes, over the limit",
        ),
        (
            with_example(&dots(), "").replace("width=\"300\" height=\"300\"", "width=\"1e7\" height=\"1e7\""),
            "marks, over the limit",
        ),
    ];
    for (svg, expected) in table {
        let message = capped().refusal("fill --example=example --target=target", svg.as_bytes());
        assert!(message.contains(expected), "{expected}: {message}");
    }
}

#[test]
fn a_tone_of_hairlines_is_refused_by_the_nodes_that_bending_them_would_take() {
    let lines: String = (0..3000).map(|k| format!("M20 {:.2}h100", 20.0 + 0.01 * f64::from(k))).collect();
    let svg = drawing(&format!(r#"<path d="{lines}" stroke="grey" stroke-width="0.01"/>"#), BOX);
    let message = capped().refusal("fill --example=example --target=target --method=patch", svg.as_bytes());
    assert!(message.contains("path nodes, over the limit"), "{message}");
}

#[test]
fn files_past_a_limit_are_refused() {
    let program = capped();
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(&vec![b' '; 1 << 20]).unwrap();
    assert!(
        program
            .refusal("update", &packer.finish().unwrap().repeat(2000))
            .contains("the unpacked drawing is over the limit")
    );
    fs::File::create(program.folder.path().join("huge.svg")).unwrap().set_len(1 << 32).unwrap();
    assert!(
        program
            .refusal("fill --target=target --example-file=huge.svg", page(BOX).as_bytes())
            .contains("\"huge.svg\" is over the limit")
    );
}

#[test]
fn a_full_disk_leaves_the_file_as_it_was() {
    let program = Program::new().limited("trap '' XFSZ; ulimit -f 16");
    let (path, before) = (program.folder.path().join("art.svg"), drawing(&dots(), BOX));
    fs::write(&path, &before).unwrap();
    let output = program.attempt("fill art.svg --example=example --target=target -o art.svg", b"");
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("Nothing was changed"));
    assert!(fs::read_to_string(&path).unwrap() == before && program.folder.path().read_dir().unwrap().count() == 1);
}

#[test]
fn the_output_may_be_the_input_and_a_closed_pipe_is_one_plain_message() {
    let (program, before) = (Program::new(), drawing(&dots(), BOX));
    let path = program.folder.path().join("art.svg");
    fs::write(&path, &before).unwrap();
    let mut child = program.command("fill art.svg --example=example --target=target --density=3").spawn().unwrap();
    drop(child.stdout.take());
    assert!(
        String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap().starts_with("Cannot write the output")
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), before);
    assert_eq!(program.says("fill art.svg --example=example --target=target -o art.svg"), "");
    assert!(fs::read_to_string(&path).unwrap() == apply(&before, "fill"));
}
