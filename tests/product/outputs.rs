//! Where a picture goes and what its file says: pipes, odd names, colour spaces and posters.

use crate::support::*;

fn with_triangle() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.obj", TRIANGLE);
    sandbox
}

#[test]
fn a_dash_writes_one_png_to_standard_output_and_nothing_else() {
    let sandbox = with_triangle();
    sandbox.write("-", "a file of that name is neither read nor written").render("m.obj -o o.png").success();
    let piped = sandbox.render("m.obj -o - --skip-existing").success();
    assert!(piped.get_output().stdout == sandbox.read("o.png") && sandbox.list("") == ["-", "m.obj", "o.png"]);

    for (words, cause) in [("demo:gold", "one picture"), ("--turntable 3", "one picture"), ("--json", "--json")] {
        assert_says(&sandbox.render(&format!("m.obj {words} -o -")).code(2).stdout(""), &["-o -", cause]);
    }
    sandbox.render("missing.obj -o -").code(1).stdout("");
    sandbox.run("dataset m.obj -o -").code(2);
}

#[test]
#[cfg(target_os = "linux")]
fn a_picture_goes_to_no_terminal_and_a_closed_pipe_gets_no_message() {
    let sandbox = with_triangle();
    let in_terminal = sandbox.shell(r#"script -qec "'$0' render m.obj -o -" /dev/null"#).code(2);
    assert!(stdout(&in_terminal).contains("is a terminal"));
    sandbox.shell(r#""$0" render demo:dice -o - | true; exit "${PIPESTATUS[0]}""#).code(1).stderr("");
    assert_says(&sandbox.shell(r#""$0" render m.obj -o - --size 8x8 >/dev/full"#).code(1), &["standard output"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf_8_is_kept_byte_for_byte() {
    let sandbox = with_triangle();
    let run = sandbox.shell(
        r#"set -e; a=$'caf\xe9' b=$'caf\xe8'; mkdir -p "in/$b"; cp m.obj "in/$a.obj"; cp m.obj "in/$b.obj"; cp m.obj "in/$b/$a.obj"
        "$0" render m.obj -o "$a.png" --size 8x8
        "$0" render in -o out/ --size 8x8
        "$0" render "in/$a.obj" -o "$b{name}/$b{frame}.png" --turntable 1 --size 8x8
        "$0" dataset "in/$a.obj" -o set --views 1 --size 8x8
        ls "$a.png" "out/$a.png" "out/$b.png" "out/$b/$a.png" "$b$a/${b}000.png" "set/$a/transforms.json" >/dev/null"#,
    );
    assert!(stdout(&run.success()).starts_with("caf\\xe9.png\n"));
}

#[test]
fn a_png_says_that_it_is_srgb() {
    let sandbox = with_triangle();
    for flags in ["", "--turntable 2"] {
        sandbox.render(&format!("m.obj -o o.png {flags}")).success();
        let reader = png::Decoder::new(std::io::Cursor::new(sandbox.read("o.png"))).read_info().unwrap();
        assert!(reader.info().srgb.is_some());
    }
}

#[test]
fn a_poster_is_drawn_in_tiles_with_each_pixel_in_its_place() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", format!("version = 1\n{}", one(WALL, "", "")));
    sandbox.render("s.toml -o o.png --size 4101x4101 --view uv --msaa 1").success();
    let poster = image::open(sandbox.path("o.png")).unwrap().into_rgba8();
    let code = |pixel: u32| 255.0 * (pixel as f32 + 0.5) / 4101.0;
    let is_right = |(x, y, pixel): (u32, u32, &image::Rgba<u8>)| {
        (f32::from(pixel[0]) - code(x)).abs() < 0.6
            && (f32::from(pixel[1]) - code(4100 - y)).abs() < 0.6
            && pixel[3] == 255
    };
    assert!(poster.dimensions() == (4101, 4101) && poster.enumerate_pixels().step_by(7).all(is_right));
}
