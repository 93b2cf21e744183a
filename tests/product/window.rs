//! The viewer in a real window, on a display of its own.

use crate::support::*;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};

/// A process that ends with the test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Asked politely, a display server removes its socket.
        if self.0.try_wait().is_ok_and(|status| status.is_none()) {
            let _ = Command::new("kill").arg(self.0.id().to_string()).status();
            let _ = self.0.wait();
        }
    }
}

pub fn start(command: &mut Command) -> Running {
    Running(
        command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}; scripts/test installs it")),
    )
}

pub struct Display {
    pub name: String,
    _server: Running,
}

impl Display {
    pub fn new() -> Self {
        let mut server = start(
            Command::new("Xvfb")
                .args("-displayfd 1 -noreset -nolisten tcp -screen 0 1400x960x24".split(' '))
                .stdout(Stdio::piped())
                .stderr(Stdio::null()),
        );
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { name: format!(":{number}"), _server: server }
    }

    pub fn xdotool(&self, words: &str) -> String {
        let run = assert_cmd::Command::new("xdotool")
            .args(words.split(' '))
            .env("DISPLAY", &self.name)
            .timeout(PATIENCE)
            .assert()
            .success();
        stdout(&run).trim().into()
    }
}

pub struct Viewer {
    pub process: Running,
    lines: Receiver<String>,
    pub heard: Vec<String>,
}

impl Viewer {
    pub fn new(sandbox: &Sandbox, words: &str, variables: &[(&str, &str)]) -> Self {
        let mut command = Command::new(PROGRAM);
        command.args(format!("{words} {CHECKED}").split(' ')).current_dir(sandbox.path("")).stderr(Stdio::piped());
        command
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY")
            .env("SHADELIGHT_LOG", "debug")
            .env("XDG_CONFIG_HOME", sandbox.path("config"))
            // Or the file dialog of whoever runs the tests would open.
            .env("DBUS_SESSION_BUS_ADDRESS", "disabled:")
            .env("WINIT_X11_SCALE_FACTOR", "1");
        let mut process = start(command.envs(variables.iter().copied()));
        let ((sender, lines), log) = (mpsc::channel(), BufReader::new(process.0.stderr.take().unwrap()));
        std::thread::spawn(move || log.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
        Self { process, lines, heard: Vec::new() }
    }

    /// Reads the log up to the next line with these words, and returns that.
    #[track_caller]
    pub fn wait_for(&mut self, words: &str) -> String {
        while let Ok(line) = self.lines.recv_timeout(PATIENCE / 4) {
            self.heard.push(line.clone());
            if line.contains(words) {
                return line;
            }
        }
        panic!("the viewer never said {words:?}:\n{}", self.heard.join("\n"));
    }

    /// A validation message, or a leak, would make the status 1.
    #[track_caller]
    pub fn assert_ends_well(mut self) {
        self.wait_for("closed the window");
        self.heard.extend(self.lines.iter());
        assert!(self.process.0.wait().unwrap().success(), "{}", self.heard.join("\n"));
    }
}

/// A viewer under X11, with a window manager.
pub struct Desktop<'a> {
    pub viewer: Viewer,
    pub id: String,
    sandbox: &'a Sandbox,
    _manager: Running,
    pub display: Display,
}

impl<'a> Desktop<'a> {
    /// Returns once the first picture is at rest. The window is 600 × 700, of which the panel takes 290.
    pub fn new(sandbox: &'a Sandbox, words: &str, variables: &[(&str, &str)]) -> Self {
        Self::of_any_size(sandbox, &format!("{words} --size 600x700"), variables)
    }

    pub fn of_any_size(sandbox: &'a Sandbox, words: &str, variables: &[(&str, &str)]) -> Self {
        let display = Display::new();
        let ready = format!("touch {}", sandbox.path("managed").display());
        // With mouse bindings the manager holds each click back, and a key that is sent later may overtake it.
        sandbox.write("openbox.xml", "<openbox_config><mouse/></openbox_config>");
        let manager = start(
            Command::new("openbox")
                .args(["--startup", &ready, "--config-file"])
                .arg(sandbox.path("openbox.xml"))
                .env("DISPLAY", &display.name)
                .stdout(Stdio::null())
                .stderr(Stdio::null()),
        );
        sandbox.shell("until rm managed 2>/dev/null; do sleep 0.05; done; rm openbox.xml").success();
        let mut viewer = Viewer::new(sandbox, words, &[variables, &[("DISPLAY", &display.name)]].concat());
        viewer.wait_for("at rest");
        let id = display.xdotool("search --sync --onlyvisible --class shadelight");
        display.xdotool(&format!("windowactivate --sync {id}"));
        Self { viewer, id, sandbox, _manager: manager, display }
    }

    /// Runs xdotool's words, in which `at X Y` moves the pointer within the window.
    pub fn send(&self, words: &str) -> &Self {
        self.display.xdotool(format!(" {words}").replace(" at ", &format!(" mousemove --window {} ", self.id)).trim());
        self
    }

    /// Sends the words, and returns the next picture that comes to rest.
    pub fn change(&mut self, words: &str) -> Picture {
        self.send(words);
        self.viewer.wait_for("showed");
        self.viewer.wait_for("at rest");
        self.screenshot()
    }

    /// Clicks in the panel, and gives it the frames that it needs to lay out what appears.
    pub fn press(&mut self, place: &str) {
        self.send(&format!("at {place} click 1"));
        self.look_until(|_| true);
    }

    /// The window as the display has it, with the panel and all that lies over the picture.
    pub fn look(&self) -> image::RgbImage {
        let mut grab = assert_cmd::Command::new("ffmpeg");
        grab.args(["-f", "x11grab", "-draw_mouse", "0", "-window_id", &self.id, "-i", &self.display.name]);
        grab.args("-frames:v 1 -c:v png -f image2pipe -".split(' ')).timeout(PATIENCE);
        image::load_from_memory(&grab.assert().success().get_output().stdout).unwrap().into_rgb8()
    }

    /// Returns the first look that is as wanted, and has stayed the same since the one before.
    #[track_caller]
    pub fn look_until(&self, is_wanted: impl Fn(&image::RgbImage) -> bool) -> image::RgbImage {
        let mut last = self.look();
        for _ in 0..100 {
            let before = std::mem::replace(&mut last, self.look());
            if before == last && is_wanted(&last) {
                return last;
            }
        }
        panic!("the window never looked as wanted");
    }

    /// Holds a slider at a place until the picture has changed.
    pub fn slide(&mut self, place: &str) {
        self.send(&format!("at {place} mousedown 1"));
        self.viewer.wait_for("showed");
        self.send("mouseup 1");
    }

    pub fn title(&self) -> String {
        self.display.xdotool(&format!("getwindowname {}", self.id))
    }

    pub fn saved_file(&mut self) -> String {
        self.viewer.wait_for("Saved ").split_once("Saved ").unwrap().1.split(';').next().unwrap().into()
    }

    pub fn screenshot(&mut self) -> Picture {
        self.send("key F12");
        Picture::open(&self.sandbox.path(&self.saved_file()))
    }

    #[track_caller]
    pub fn quit(self) {
        self.send("key Escape");
        self.viewer.assert_ends_well();
    }
}
