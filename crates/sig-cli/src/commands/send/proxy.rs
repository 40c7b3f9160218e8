//! Which proxy the environment names for a URL.

use std::net::IpAddr;

use anyhow::{Context, Result};
use hyper_util::client::proxy::matcher::Matcher;
use reqwest::Url;

pub struct Choice {
    pub variable: String,
    pub url: Url,
}

impl Choice {
    pub fn has_tls(&self) -> bool {
        self.url.scheme() == "https"
    }
}

/// A proxy that cannot be used is an error, since going around it may be what the user forbade.
pub fn choose(url: &Url, read: impl Fn(&str) -> Option<String>) -> Result<Option<Choice>> {
    let find = |name: &str| {
        // Under CGI, a client's `Proxy` header arrives as this variable.
        let is_safe = |name: &String| name != "HTTP_PROXY" || read("REQUEST_METHOD").is_none();
        [name.to_owned(), name.to_uppercase()].into_iter().filter(is_safe).find_map(|name| {
            let value = read(&name)?.trim().to_owned();
            (!value.is_empty()).then_some((name, value))
        })
    };
    if is_this_machine(url) || find("no_proxy").is_some_and(|(_, list)| is_listed(url, &list)) {
        return Ok(None);
    }
    let found = find(&format!("{}_proxy", url.scheme())).or_else(|| find("all_proxy"));
    let Some((variable, value)) = found else { return Ok(None) };
    // The value may hold a password.
    let url = parse(&value).with_context(|| {
        format!("{variable} must look like http://HOST:PORT, https://… or socks5://…")
    })?;
    Ok(Some(Choice { variable, url }))
}

fn parse(proxy: &str) -> Option<Url> {
    let (scheme, address) = proxy.split_once("://").unwrap_or(("http", proxy));
    let scheme = scheme.to_ascii_lowercase();
    let scheme = match scheme.as_str() {
        // The proxy looks names up: a machine that needs one often cannot.
        "socks" | "socks5" | "socks5h" => "socks5h",
        known @ ("http" | "https" | "socks4" | "socks4a") => known,
        _ => return None,
    };
    Url::parse(&format!("{scheme}://{address}")).ok().filter(Url::has_host)
}

fn is_this_machine(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']', '.']);
    match host.parse().map(|address: IpAddr| address.to_canonical()) {
        Ok(address) => address.is_loopback() || address.is_unspecified(),
        Err(_) => host.rsplit('.').next() == Some("localhost"),
    }
}

fn is_listed(url: &Url, list: &str) -> bool {
    // The matcher's star leaves addresses out.
    let has_star = list.split(',').any(|entry| entry.trim() == "*");
    let matcher = Matcher::builder().all("any").no(list.replace("*.", ".")).build();
    let origin = url.origin().ascii_serialization().parse();
    has_star || origin.is_ok_and(|origin| matcher.intercept(&origin).is_none())
}

#[cfg(test)]
mod tests {
    fn chosen(url: &str, variables: &str) -> String {
        let read = |wanted: &str| {
            let mut pairs = variables.split(' ').filter_map(|pair| pair.split_once('='));
            pairs.find(|(name, _)| *name == wanted).map(|(_, value)| value.to_owned())
        };
        let choice = super::choose(&url.parse().unwrap(), read).unwrap();
        choice.map(|choice| choice.url.to_string()).unwrap_or_default()
    }

    #[test]
    fn the_schemes_own_variable_comes_first_and_lower_case_before_upper() {
        for (url, variables, proxy) in [
            ("https://a.test", "http_proxy=p", ""),
            ("https://a.test", "HTTPS_PROXY=p:1 all_proxy=q", "http://p:1/"),
            ("https://a.test", "HTTPS_PROXY=p https_proxy=q", "http://q/"),
            ("https://a.test", "https_proxy= ALL_PROXY=socks5://u:w@p:1", "socks5h://u:w@p:1"),
            ("http://a.test", "HTTP_PROXY=https://p", "https://p/"),
            ("http://a.test", "HTTP_PROXY=p REQUEST_METHOD=GET", ""),
        ] {
            assert_eq!(chosen(url, variables), proxy, "{variables}");
        }
    }

    #[test]
    fn an_unusable_proxy_is_named_and_not_quoted() {
        for value in ["ftp://a:secret@p", "http://a:secret@p:port", "socks5://"] {
            let read = |name: &str| (name == "all_proxy").then(|| value.to_owned());
            let error = super::choose(&"http://a.test".parse().unwrap(), read).err().unwrap();
            let message = format!("{error:#}");
            assert!(message.starts_with("all_proxy") && !message.contains("secret"), "{message}");
        }
    }

    #[test]
    fn this_machine_and_listed_hosts_are_reached_directly() {
        for (host, list, is_direct) in [
            ("LOCALHOST:1", "", true),
            ("bucket.localhost", "", true),
            ("127.1.2.3", "", true),
            ("[::1]", "", true),
            ("[::ffff:127.0.0.1]", "", true),
            ("0.0.0.0", "", true),
            ("localhost.test", "", false),
            ("b.a.test:1", "c.test,a.test", true),
            ("b.a.test", "*.a.test", true),
            ("ba.test", "a.test", false),
            ("192.0.2.1", "192.0.2.0/24", true),
            ("192.0.2.1", "*", true),
        ] {
            let proxy = chosen(&format!("http://{host}"), &format!("all_proxy=p NO_PROXY={list}"));
            assert_eq!(proxy.is_empty(), is_direct, "{host} {list}");
        }
    }
}
