/// Whether a header is signed when the caller gives no list: all but those that change on the way.
pub fn is_signed_by_default(name: &str) -> bool {
    let changes = match name {
        // It holds the signature.
        "authorization" => true,
        // HTTP clients add or replace these after signing.
        "user-agent" | "accept-encoding" | "expect" => true,
        // These describe one hop, and each proxy drops or rewrites them.
        "connection" | "keep-alive" | "te" | "trailer" | "transfer-encoding" | "upgrade" => true,
        // Proxies append themselves to these.
        "forwarded" | "via" | "x-real-ip" => true,
        // Tracing changes these at each span.
        "traceparent" | "tracestate" | "baggage" | "b3" | "x-request-id" | "x-amzn-trace-id" => {
            true
        }
        // The families of the last three kinds.
        _ => ["proxy-", "x-forwarded-", "x-b3-"].iter().any(|family| name.starts_with(family)),
    };
    !changes
}
