use std::fmt;

macro_rules! causes {
    ($($(#[$doc:meta])* $variant:ident = $word:literal, $fix:literal;)*) => {
        /// Why a signature was refused. `Display` gives a stable word, such as `space-as-plus`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Cause {
            $($(#[$doc])* $variant,)*
        }

        impl Cause {
            /// The stable word.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $word,)* }
            }

            pub(crate) fn fix(self) -> &'static str {
                match self { $(Self::$variant => $fix,)* }
            }
        }
    };
}

causes! {
    /// Nothing is wrong.
    Valid = "valid",
        "Nothing to fix here. If the cloud refuses the request, look at its reply too.";
    /// Some of `!*'()` were signed unescaped.
    MarksUnescaped = "marks-unescaped",
        "Escape ! * ' ( ) too. Only A-Z a-z 0-9 - _ . ~ stay as they are.";
    /// `~` was signed as `%7E`.
    TildeEscaped = "tilde-escaped", "Leave ~ as it is.";
    /// A space was signed as `+`.
    SpaceAsPlus = "space-as-plus",
        "Write a space as %20 and a plus as %2B. A form encoder is the wrong tool here.";
    /// A value or path was signed or sent without being encoded.
    ValueNotEncoded = "value-not-encoded",
        "Percent-encode each name and value, / and + included, both where you sign it and where \
         you send it.";
    /// Escapes were signed in lower case.
    LowerCaseHex = "lower-case-hex", "Write escapes in upper case: %2F, not %2f.";
    /// Parameters or headers were signed in the wrong order.
    SortOrder = "sort-order",
        "Sort by the bytes of the name, so Id.10 before Id.2. COS lower-cases names first; TC3 \
         signs its query as sent.";
    /// Another method was signed than was sent.
    WrongMethod = "wrong-method",
        "Sign the method that you send: in lower case for COS, else in upper case.";
    /// The secret was not extended as the scheme requires.
    KeySuffix = "key-suffix",
        "RPC puts & after the secret, TC3 puts TC3 before it, and OSS V4 aliyun_v4. The others use \
         it bare.";
    /// The client's secret has white space around it.
    SecretWhitespace = "secret-whitespace", "Trim the secret where the client reads it.";
    /// The signature was put in the URL unescaped.
    SignatureUnescaped = "signature-unescaped",
        "Percent-encode the signature when you put it in the URL or form.";
    /// What was sent as the signature is not one.
    SignatureGarbage = "signature-garbage",
        "Send the HMAC itself: in Base64 for RPC and ACS, else in lower-case hex, and escaped \
         once in a URL.";
    /// A header was added or changed after signing.
    HeaderAdded = "header-added",
        "Set the header yourself before signing, so that the HTTP client leaves it alone.";
    /// The server saw another request than the one that was signed.
    ChangedInTransit = "changed-in-transit",
        "Find the HTTP client, proxy or CDN that changes this, or sign the value that arrives.";
    /// The query was signed or sent with one encoding too many.
    QueryEncoded = "query-encoded",
        "Keep names and values plain, and encode them once for the URL and as the scheme says \
         for the signature.";
    /// The path was signed or sent with one encoding too many.
    PathEncoded = "path-encoded",
        "COS and OSS V1 sign the path decoded, ACS as it is sent, and ACS3 and OSS V4 encoded once.";
    /// Values were lower-cased.
    ValueLowerCased = "value-lower-cased", "Keep the case of values.";
    /// Header values were not lower-cased, as TC3 requires.
    ValueNotLowerCased = "value-not-lower-cased",
        "Lower-case header values in the canonical request, not only names.";
    /// A derived key was used in the wrong form.
    RawSignKey = "raw-sign-key",
        "COS keys its last HMAC with the SignKey's 40 hex characters. TC3 and OSS V4 chain raw \
         bytes.";
    /// The request is signed rightly, but the server holds another secret.
    WrongSecret = "wrong-secret", "Use the secret that belongs to this key id.";
    /// The request's time is wrong.
    Clock = "clock", "Sign with the present time in UTC, and set the client's clock.";
    /// The nonce had been used.
    NonceReused = "nonce-reused",
        "Make a new random nonce for every attempt, and sign again when you retry.";
    /// The key is temporary, and the request has no token.
    MissingToken = "missing-token",
        "Send the temporary key's token with the request, and add it before signing.";
    /// The token is wrong or has expired.
    BadToken = "bad-token", "Fetch a new temporary key, and use its id, secret and token together.";
    /// A presigned URL has expired.
    ExpiredUrl = "expired-url", "Presign the URL again, for longer if need be.";
    /// The signature leaves out a part that a strict server wants signed.
    StrictMode = "strict-mode", "Sign Host, every parameter and each of the vendor's own headers.";
    /// The body is not the one that its digest describes.
    BodyMismatch = "body-mismatch", "Hash exactly the bytes that are sent.";
    /// The server does not know the key id.
    UnknownKey = "unknown-key",
        "Check the key id, that the key is enabled, and that it is for this cloud.";
    /// The request breaks a rule of its scheme, or a limit.
    Malformed = "malformed", "Correct that part, and sign again.";
    /// The request has no signature.
    Unsigned = "unsigned",
        "Sign the request. If it was signed, capture it with its Authorization header and body.";
    /// Nothing could be proven.
    Unknown = "unknown",
        "More evidence may prove a cause: the whole reply, the request as it was sent, or the text \
         that your client signed (--signed FILE).";
    /// The URL still has the escapes of the HTML or JSON that it was copied from.
    EscapedUrl = "escaped-url",
        "Send the URL with plain & between its parameters: take it from the parsed HTML or JSON, \
         not from its source.";
    /// The client's secret is quoted, empty, or what an unset variable prints as.
    SecretMangled = "secret-mangled",
        "Check how the client reads its secret: the variable's name, and the quotes in its file.";
    /// A parameter was sent, and not signed.
    ParamAdded = "param-added", "Add every parameter before signing, empty ones too.";
    /// A parameter was signed, and not sent.
    ParamDropped = "param-dropped",
        "Sign exactly the parameters that are sent. Some HTTP clients drop empty and null ones.";
    /// Another path was signed than the scheme wants.
    WrongPath = "wrong-path",
        "Sign the path that you send, with its leading /. RPC and TC3 sign / whatever the path, \
         and OSS puts /BUCKET before it.";
    /// Another host was signed than was sent.
    WrongHost = "wrong-host", "Sign the Host header exactly as it is sent, with any region and port.";
    /// The signature is for another service than the host's.
    WrongService = "wrong-service",
        "Use the host's first label as the service, in the credential and for the key.";
    /// Text was signed or sent in another charset than UTF-8.
    WrongCharset = "wrong-charset", "Name UTF-8 wherever the client turns text into bytes.";
    /// The text has a line, a line break or a separator that the scheme has not, or lacks one.
    WrongLayout = "wrong-layout",
        "Lay the text out as `sig sign --as-is -o json` shows it, with LF between its lines.";
    /// The request has a signature that `sig` does not know.
    UnsupportedScheme = "unsupported-scheme",
        "Compare your client with that service's own signature document, or use its SDK.";
    /// Another bucket was signed than the request is for.
    WrongBucket = "wrong-bucket",
        "Sign /BUCKET/KEY with the bucket's own name, whatever domain the request goes to.";
    /// The signature is for another region than the bucket's.
    WrongRegion = "wrong-region", "Sign for the bucket's region, such as cn-hangzhou, with no oss-.";
    /// The service takes no OSS V1 signature here.
    V1Forbidden = "v1-forbidden", "Sign with V4, which is the scheme oss4.";
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
