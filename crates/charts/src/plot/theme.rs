//! Colours. A figure names each by its role, an [`Ink`], and a [`Theme`] gives it a value, so one figure serves a light
//! page, a dark page and paper.
//!
//! The curves' hues are those of Okabe and Ito (2008), which readers with any kind of colour blindness can tell apart,
//! darkened or lightened until they also serve as text.

/// Each hue on a light and on a dark page.
const HUES: [[u32; 2]; Theme::HUES] = [
    [0x0068a8, 0x62b8ee], // blue
    [0x007a58, 0x35c59c], // green
    [0xbf4d00, 0xf58f4a], // orange
    [0xa34a82, 0xe39ac6], // purple
    [0x876600, 0xe6d35a], // yellow
    [0x3d4450, 0xcfd4da], // grey
];
/// The colours of the lowest and the highest level, on a light and on a dark page.
const LEVEL_ENDS: [[u32; 2]; 2] = [[0xf4f6dc, 0x3f9fb5], [0x1b2530, 0x1f7a74]];
/// How much of its hue a tint has. Once the hues run out, paler and then deeper tints follow.
const TINT_STRENGTHS: [f64; 3] = [0.3, 0.13, 0.45];

/// A colour by its role, which each theme gives a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Paper,
    Text,
    Muted,
    Faint,
    Grid,
    Shade,
    /// One of the hues, which repeat.
    Series(usize),
    /// A fill for a map's values, from 0 to [`Ink::TOP_LEVEL`]. Text can be read on all of them.
    Level(u8),
    /// A pale fill for one of a map's regions.
    Tint(usize),
}

impl Ink {
    pub const BLUE: Ink = Ink::Series(0);
    pub const GREEN: Ink = Ink::Series(1);
    pub const ORANGE: Ink = Ink::Series(2);
    pub const PURPLE: Ink = Ink::Series(3);
    pub const TOP_LEVEL: u8 = 100;
}

/// Red, green and blue, as `0xrrggbb`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(u32);

impl Colour {
    pub fn css(self) -> String {
        format!("#{:06x}", self.0)
    }

    pub fn rgb(self) -> [u8; 3] {
        let [_, rgb @ ..] = self.0.to_be_bytes();
        rgb
    }

    /// The colour at a fraction of the way from this one to another.
    fn towards(self, other: Colour, fraction: f64) -> Colour {
        let mut mixed = 0;
        for (from, to) in self.rgb().into_iter().zip(other.rgb()) {
            let channel = f64::from(from) * (1.0 - fraction) + f64::from(to) * fraction;
            mixed = mixed << u8::BITS | u32::from(channel.round() as u8);
        }
        Colour(mixed)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    Light,
    Dark,
    /// Light, on white paper.
    Print,
}

impl Theme {
    pub const HUES: usize = 6;

    pub fn colour(self, ink: Ink) -> Colour {
        let column = usize::from(self == Theme::Dark);
        let light_and_dark = match ink {
            Ink::Paper if self == Theme::Print => [0xffffff; 2],
            Ink::Paper => [0xfdfcf9, 0x15191e],
            Ink::Text => [0x1f2730, 0xe9e7e1],
            Ink::Muted => [0x56606b, 0xa9b1ba],
            Ink::Faint => [0xa9afb6, 0x5a636e],
            Ink::Grid => [0xe9e7e0, 0x262c34],
            Ink::Shade => [0xfaeee2, 0x2b231d],
            Ink::Series(index) => HUES[index % Theme::HUES],
            Ink::Level(level) => {
                let [lowest, highest] = LEVEL_ENDS[column];
                return Colour(lowest).towards(Colour(highest), f64::from(level) / f64::from(Ink::TOP_LEVEL));
            }
            Ink::Tint(index) => {
                let strength = TINT_STRENGTHS[index / Theme::HUES % TINT_STRENGTHS.len()];
                return self.colour(Ink::Paper).towards(self.colour(Ink::Series(index)), strength);
            }
        };
        Colour(light_and_dark[column])
    }
}
