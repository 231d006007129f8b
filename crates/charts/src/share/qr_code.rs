//! An address as a QR code, drawn in SVG. It is black on white in every theme, since some cameras read nothing else.

use qrcodegen::{QrCode, QrCodeEcc};

/// The quiet zone that a reader needs round the code, in modules, which are the code's small squares.
const QUIET_ZONE: i32 = 4;

/// `None` if the address is too long for any QR code.
pub fn qr_code(address: &str) -> Option<String> {
    // The least error correction gives the largest modules, and a screen is not smudged.
    let code = QrCode::encode_text(address, QrCodeEcc::Low).ok()?;

    let mut path = String::new();
    for y in 0..code.size() {
        for x in (0..code.size()).filter(|&x| code.get_module(x, y)) {
            path += &format!("M{} {}h1v1h-1z", x + QUIET_ZONE, y + QUIET_ZONE);
        }
    }

    let side = code.size() + 2 * QUIET_ZONE;
    Some(format!(
        r##"<svg viewBox="0 0 {side} {side}" shape-rendering="crispEdges" aria-hidden="true"><path fill="#fff" d="M0 0h{side}v{side}H0z"/><path d="{path}"/></svg>"##
    ))
}
