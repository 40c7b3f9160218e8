//! The requests that the benchmark times and the allocation test counts. Each has its time and
//! nonce.

use sig_core::http::request::Parts;

use crate::request;

/// The vendor's CreateUser example, in the document's order.
pub const CREATE_USER: [(&str, &str); 9] = [
    ("UserName", "test"),
    ("SignatureVersion", "1.0"),
    ("Format", "JSON"),
    ("Timestamp", "2015-08-18T03:15:45Z"),
    ("AccessKeyId", "testid"),
    ("SignatureMethod", "HMAC-SHA1"),
    ("Version", "2015-05-01"),
    ("Action", "CreateUser"),
    ("SignatureNonce", "6a6e0ca6-4557-11e5-86a2-b8e8563dc8d2"),
];

/// An unsigned request with spare header capacity.
#[derive(Debug)]
pub struct Example {
    /// The head.
    pub parts: Parts,
    /// The body.
    pub body: &'static [u8],
    /// When it is valid, in Unix seconds.
    pub time: u64,
}

fn example(method: &str, url: &str, headers: &[&str], body: &'static str, time: u64) -> Example {
    let (mut parts, _) = request(method, url, headers, "").into_parts();
    parts.headers.reserve(8);
    Example { parts, body: body.as_bytes(), time }
}

/// [`CREATE_USER`] as a request.
pub fn rpc() -> Example {
    let query =
        CREATE_USER.map(|(name, value)| format!("{name}={}", crate::reference::encode(value)));
    example(
        "GET",
        &format!("https://api.unicloud.com/ram?{}", query.join("&")),
        &[],
        "",
        1_439_867_745,
    )
}

/// Two parameters and nine usual headers.
pub fn acs() -> Example {
    let headers = [
        "Host: cs.aliyuncs.com",
        "Accept: application/json",
        "Content-Type: application/json",
        "Content-MD5: 1B2M2Y8AsgTpgAmY7PhCfg==",
        "Date: Tue, 04 Mar 2031 05:06:07 GMT",
        "x-acs-version: 2015-12-15",
        "x-acs-signature-method: HMAC-SHA1",
        "x-acs-signature-version: 1.0",
        "x-acs-signature-nonce: 6a6e0ca6-4557-11e5-86a2-b8e8563dc8d2",
    ];
    example(
        "GET",
        "https://cs.aliyuncs.com/instances?status=ONLINE&group=test_group",
        &headers,
        "",
        crate::NOW,
    )
}

/// The vendor's Data Coffer upload.
pub fn cos() -> Example {
    let headers = [
        "Date: Thu, 16 May 2019 06:45:51 GMT",
        "Host: cdcs.ap-beijing.myqcloud.com",
        "Content-Type: text/plain",
        "Content-Length: 13",
        "Content-MD5: mQ/fVh815F3k6TAUm8m0eg==",
    ];
    let url = "https://cdcs.ap-beijing.myqcloud.com/example-coffer/example-file";
    example("PUT", url, &headers, "ObjectContent", 1_557_989_151)
}

/// The vendor's RunInstances example.
pub fn acs3() -> Example {
    let headers = [
        "host: ecs.cn-shanghai.aliyuncs.com",
        "x-acs-action: RunInstances",
        "x-acs-content-sha256: e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855",
        "x-acs-date: 2023-10-26T10:22:32Z",
        "x-acs-signature-nonce: 3156853299f313e23d1673dc12e1703d",
        "x-acs-version: 2014-05-26",
    ];
    let url = "https://ecs.cn-shanghai.aliyuncs.com/\
               ?ImageId=win2019_1809_x64_dtc_zh-cn_40G_alibase_20230811.vhd&RegionId=cn-shanghai";
    example("POST", url, &headers, "", 1_698_315_752)
}

/// The vendor's DescribeInstances example.
pub fn tc3() -> Example {
    let headers = [
        "Content-Type: application/json; charset=utf-8",
        "Host: cvm.tencentcloudapi.com",
        "X-TC-Timestamp: 1551113065",
    ];
    let body =
        r#"{"Limit": 1, "Filters": [{"Values": ["\u672a\u547d\u540d"], "Name": "instance-name"}]}"#;
    example("POST", "https://cvm.tencentcloudapi.com/", &headers, body, 1_551_113_065)
}
