//! `project` and `polyhedron` on sets whose descriptions are known.

use crate::{assert_has, assert_stored, farkas};

/// The lines of the result, without the remark.
#[track_caller]
fn result(command: &str, name: &str, text: &str) -> String {
    let out = farkas(&format!("{command} {name}"), &[(name, text)]).exits(0);
    out.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_projection_has_no_redundant_row() {
    for (keep, problem, rows) in [
        ("z", include_str!("../../examples/gauss-then-eliminate.ineq"), "z <= 8/3; z >= 1"),
        ("z", include_str!("../../examples/fourier-motzkin.ineq"), "z < 1"),
        ("x", include_str!("../../examples/strict.ineq"), "0 <= -1"),
        ("x", include_str!("../../examples/strip.ineq"), "0 <= 0"),
        ("x,y", "x <= z\nz <= y\ny <= x\nx <= 5\ny <= 6", "x - y = 0; x <= 5"),
        ("x", "x < y\ny <= 1\nx <= 1", "x < 1"),
    ] {
        assert_eq!(result(&format!("project --keep {keep}"), "p.ineq", problem), rows, "{problem}");
    }
    farkas("project examples/gomory.ineq --keep q", &[]).refuses("no variable `q`");
    farkas("project examples/disequality.ineq --keep x", &[]).refuses("c5");
}

#[test]
fn constraints_become_generators() {
    for (problem, generators) in [
        (include_str!("../../examples/hull-and-cone.ineq"), "hull {(4/3, 4/3)}; cone {(1, 1), (-1, 2)}; b = 2; B = 6"),
        (include_str!("../../examples/cone.ineq"), "hull {(0, 0)}; cone {(-1, -2), (-3, -2)}; b = 3; B = 9"),
        ("1 <= 3x - 3y <= 2", "hull {(1/6, -1/6), (1/3, -1/3)}; cone {(1, 1), (-1, -1)}; b = 1; B = 3"),
        ("x + y + z = 1\nx, y, z >= 0", "hull {(0, 0, 1), (0, 1, 0), (1, 0, 0)}; cone {}; b = 1; B = 4"),
        ("x <= 2\nx >= 2", "hull {(2)}; cone {}; b = 2; B = 4"),
        ("x + y <= 0\nx + y >= 1", "hull {}; cone {}; b = 0; B = 0"),
        ("x < y\ny < x", "hull {}; cone {}; b = 0; B = 0"),
    ] {
        assert_eq!(result("polyhedron", "p.ineq", problem), generators, "{problem}");
    }
}

#[test]
fn generators_become_constraints() {
    for (generators, rows) in [
        ("hull: (4/3, 4/3)\ncone: (1, 1), (-1, 2)", "2x + y >= 4; x - y <= 0"),
        ("hull {(0, 0), (1, 1), (2, 2)}", "x - y = 0; y >= 0; y <= 2"),
        ("Cone: (1, 0), (-1, 0), (0, 1)", "y >= 0"),
        ("cone: (1), (-1)", "0 <= 0"),
        ("hull: {}\ncone: (1, 1)", "0 <= -1"),
    ] {
        assert_eq!(result("polyhedron", "p.txt", generators), rows, "{generators}");
    }
}

#[test]
fn the_construction_is_shown_both_ways() {
    for (name, file, part) in
        [("to_generators", "hull-and-cone.ineq", "(4, 4, 3)"), ("to_constraints", "pyramid.ext", "z >= 0")]
    {
        let text = farkas(&format!("polyhedron examples/{file} --steps"), &[]).exits(0);
        assert_has(&text, &[part, "Checked in both directions"]);
        assert_stored(&format!("tests/coursework/snapshots/{name}.txt"), &text);
    }
}

#[test]
fn the_cube_in_ten_dimensions_goes_there_and_back() {
    let row = |axis: usize, sign: i32| {
        (0..10).fold("1".to_owned(), |row, own| format!("{row} {}", if own == axis { sign } else { 0 }))
    };
    let mut rows: Vec<String> = (0..10).flat_map(|axis| [row(axis, 1), row(axis, -1)]).collect();
    let cube = format!("cube\nH-representation\nbegin\n20 11 integer\n{}\nend\n", rows.join("\n"));
    let vertices = farkas("polyhedron cube.ine --format ext", &[("cube.ine", &cube)]).exits(0);
    let corners: std::collections::BTreeSet<&str> =
        vertices.lines().filter(|line| line.replace('-', "") == ["1"; 11].join(" ")).collect();
    assert!(corners.len() == 1024 && vertices.contains("1024 11 rational"));
    let facets = farkas("polyhedron cube.ext --format ine", &[("cube.ext", &vertices)]).exits(0);
    let mut found: Vec<&str> = facets.lines().filter(|line| line.starts_with("1 ")).collect();
    found.sort_unstable();
    rows.sort();
    assert_eq!(found, rows);
}

#[test]
fn the_files_of_lrs_keep_their_equations_and_lines() {
    let half_plane =
        "* a comment\nname\nH-representation\nlinearity 1 1\nbegin\n***** 4 rational\n-1 0 0 1\n1/2 1 0 0\nend\n";
    let ext = farkas("polyhedron p.ine --format ext", &[("p.ine", half_plane)]).exits(0);
    assert_has(&ext, &["V-representation linearity 1 1 begin 3 4 rational 0 0 1 0 1 -1/2 0 1 0 1 0 0 end"]);
    assert_eq!(result("polyhedron", "p.ext", &ext), "z = 1; x >= -1/2");
}

#[test]
fn a_file_that_cannot_be_read_names_its_line() {
    for (name, text, cause) in [
        ("p.ine", "begin\n2 3 rational\n1 0 0\nend", "p.ine:2: `2` rows of 3 numbers"),
        ("p.ine", "begin\n1 3 rational\n1 x 0\nend", "p.ine:3: `x` is not a number"),
        ("p.ine", "begin\n1 3 rational\n1 1 0", "cut short"),
        ("p.ine", "linearity 1 2\nbegin\n1 2 rational\n1 1\nend", "p.ine:1: there is no row 2"),
        ("p.ine", "begin\n0 99999999999 rational\nend", "too many"),
        ("p.ext", "V-representation\nbegin\n1 2 rational\n-1 1\nend", "p.ext:4: a point starts with 1"),
        ("p.txt", "hull: (1, 2)\ncone: (1)", "p.txt:2: `1` has another dimension"),
        ("p.ineq", "x*y <= 1", "conjunction of linear"),
    ] {
        farkas(&format!("polyhedron {name}"), &[(name, text)]).refuses(cause);
    }
}

#[test]
fn the_construction_can_be_told_by_normal_vectors() {
    let told = |text: &str| farkas("polyhedron p --method normals", &[("p", text)]).exits(0);
    let polygon = told("x <= y\n4 - 2x <= y");
    assert_has(
        &polygon,
        &["the cross product", "c1, c2 (-4, -4, -3) (3, 0, 0) the point (4/3, 4/3)", "cone {(1, 1), (-1, 2)}"],
    );
    let pyramid = told("cone: (1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1)");
    assert_has(
        &pyramid,
        &["g1, g2 (-1, -1, 1) (0, 0, 2, 2) x + y - z <= 0", "g1, g3 (0, -2, 0) (0, -2, 0, 2) dropped"],
    );
    assert_has(&told("1 <= 3x - 3y <= 2"), &["They join every subset", "the point (1/3, -1/3)"]);
    assert_has(&told("x + y + z = 0\nx, y >= 0"), &["describe a cone", "the direction (1, 0, -1)"]);
}
