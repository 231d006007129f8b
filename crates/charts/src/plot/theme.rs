//! Colours. The curves' hues are those of Okabe and Ito (2008), which readers with any kind of colour blindness can
//! tell apart, darkened or lightened until they also serve as text.

/// A colour by its role, which each theme gives a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Paper,
    Text,
    Muted,
    Faint,
    Grid,
    Shade,
    Series(usize),
    /// A ground for a map's values, from 0 to 100. Text can be read on all of them.
    Level(u8),
    /// A pale ground for one of a map's kinds.
    Tint(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub u32);

impl Colour {
    pub fn css(self) -> String {
        format!("#{:06x}", self.0)
    }

    pub fn rgb(self) -> [u8; 3] {
        let [_, rgb @ ..] = self.0.to_be_bytes();
        rgb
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
        let [light, dark] = match ink {
            Ink::Paper if self == Theme::Print => [0xffffff; 2],
            Ink::Paper => [0xfdfcf9, 0x15191e],
            Ink::Text => [0x1f2730, 0xe9e7e1],
            Ink::Muted => [0x56606b, 0xa9b1ba],
            Ink::Faint => [0xa9afb6, 0x5a636e],
            Ink::Grid => [0xe9e7e0, 0x262c34],
            Ink::Shade => [0xfaeee2, 0x2b231d],
            Ink::Level(share) => [[0xf4f6dc, 0x3f9fb5], [0x1b2530, 0x1f7a74]]
                .map(|[low, high]| mixed(low, high, f64::from(share) / 100.0)),
            Ink::Tint(index) => {
                let strength = [0.3, 0.13, 0.45][index / Theme::HUES % 3];
                return Colour(mixed(self.colour(Ink::Paper).0, self.colour(Ink::Series(index)).0, strength));
            }
            Ink::Series(index) => [
                [0x0068a8, 0x62b8ee],
                [0x007a58, 0x35c59c],
                [0xbf4d00, 0xf58f4a],
                [0xa34a82, 0xe39ac6],
                [0x876600, 0xe6d35a],
                [0x3d4450, 0xcfd4da],
            ][index % Theme::HUES],
        };
        Colour(if self == Theme::Dark { dark } else { light })
    }
}

fn mixed(from: u32, to: u32, share: f64) -> u32 {
    let (from, to) = (from.to_be_bytes(), to.to_be_bytes());
    u32::from_be_bytes(
        [0, 1, 2, 3].map(|k| (f64::from(from[k]) * (1.0 - share) + f64::from(to[k]) * share).round() as u8),
    )
}
