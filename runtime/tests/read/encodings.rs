use flipmatch::read::{decode, DecodeError, Encoding, Location};

#[test]
fn files_decode_and_encode_byte_for_byte() {
    for (bytes, encoding) in [
        (&b"\xc3\xa9\r\n\xf0\x9f\x98\x80"[..], Encoding::Utf8),
        (
            b"\xef\xbb\xbf\xc3\xa9\r\n\xf0\x9f\x98\x80",
            Encoding::Utf8WithMark,
        ),
        (b"\xff\xfe\xe9\0\r\0\n\0\x3d\xd8\0\xde", Encoding::Utf16Le),
        (b"\xfe\xff\0\xe9\0\r\0\n\xd8\x3d\xde\0", Encoding::Utf16Be),
    ] {
        let file = decode(bytes).unwrap();
        assert_eq!((&*file.text, file.encoding), ("é\r\n😀", encoding));
        assert_eq!(encoding.encode(&file.text), bytes);
    }
}

#[test]
fn other_encodings_are_refused_with_the_cause() {
    let at = |line, column| Location { line, column };
    for (bytes, error, says) in [
        (
            &b"(a\n \"caf\xe9\")"[..],
            DecodeError::NotUtf8 {
                location: at(2, 6),
                byte: 0xe9,
            },
            "0xE9 is not UTF-8",
        ),
        (
            b"(\0a\0)\0",
            DecodeError::ZeroBytes,
            "UTF-16 with no byte-order mark",
        ),
        (
            b"\0(\0a\0)",
            DecodeError::ZeroBytes,
            "UTF-16 with no byte-order mark",
        ),
        (b"\xff\xfe\0\0a\0\0\0", DecodeError::Utf32, "UTF-32"),
        (
            b"\xff\xfea\0b",
            DecodeError::BrokenUtf16 { location: at(1, 2) },
            "cut short",
        ),
        (
            b"\xff\xfe\x3d\xd8a\0",
            DecodeError::BrokenUtf16 { location: at(1, 1) },
            "half a",
        ),
    ] {
        assert_eq!(decode(bytes), Err(error));
        assert!(error.to_string().contains(says), "{error}");
    }
}
