//! Each scheme's canonical text, as a client with given mistakes would write it.

use super::mistake::{Mistake, Pass, Place};
use super::order::Order;
use super::wire;
use crate::request::{ACS_STANDARD, Field, Scheme, SignedRequest, decoded, value};

/// The text that holds the request: the string to sign in RPC and ACS, and else the one that is
/// hashed for it.
pub fn canonical_text(request: &SignedRequest, mistakes: &[Mistake]) -> String {
    let meant = wire::meant(request, mistakes);
    let client = Client { request: meant.as_ref().unwrap_or(request), mistakes };
    let text = match request.scheme {
        Scheme::Rpc => client.rpc(),
        Scheme::Acs => client.acs(),
        Scheme::Cos => {
            let headers = client.headers();
            let headers = client.pairs(&client.ordered(&headers, &Place::Headers), &Place::Headers);
            format!("{}\n{}\n{}\n{headers}\n", client.method(), client.path(), client.query())
        }
        Scheme::Acs3 | Scheme::Tc3 => client.v3(),
    };
    if client.has(&Mistake::AllLowerCased) { text.to_lowercase() } else { text }
}

struct Client<'a> {
    request: &'a SignedRequest,
    mistakes: &'a [Mistake],
}

impl Client<'_> {
    fn rpc(&self) -> String {
        let keeps = |mark| self.has(&Mistake::SecondPassKeeps(mark));
        let root = match (keeps("/"), self.has(&Mistake::LowerHex(Pass::All))) {
            (true, _) => "/",
            (false, true) => "%2f",
            (false, false) => "%2F",
        };
        let query = if keeps("") { self.query() } else { self.encode(&self.query(), Pass::Second) };
        format!(
            "{}&{root}&{}",
            self.method(),
            if keeps("&") { query.replace("%26", "&") } else { query }
        )
    }

    fn acs(&self) -> String {
        let headers = self.headers();
        let standard =
            ACS_STANDARD.map(|name| value(&headers, name).unwrap_or_default()).join("\n");
        let mut own = self.ordered(&headers, &Place::Headers);
        own.retain(|header| header.name.starts_with("x-acs-"));
        let query =
            Some(self.query()).filter(|query| !query.is_empty()).map(|query| format!("?{query}"));
        format!(
            "{}\n{standard}\n{}{}{}",
            self.method(),
            self.lines(&own),
            self.path(),
            query.unwrap_or_default()
        )
    }

    fn v3(&self) -> String {
        let headers = self.headers();
        let headers = self.ordered(&headers, &Place::Headers);
        let names: Vec<_> = headers.iter().map(|header| header.name.as_str()).collect();
        let body_hash = self.request.body_hash.clone().unwrap_or_default();
        [self.method(), self.path(), self.query(), self.lines(&headers), names.join(";"), body_hash]
            .join("\n")
    }

    fn method(&self) -> String {
        let mistaken = self.find(|mistake| {
            if let Mistake::Method(method) = mistake { Some(method.clone()) } else { None }
        });
        let sent = &self.request.method;
        mistaken.unwrap_or_else(|| {
            if self.is(Scheme::Cos) { sent.to_lowercase() } else { sent.clone() }
        })
    }

    fn path(&self) -> String {
        let sent = &self.request.path;
        let by_segment = |spell: &dyn Fn(&str) -> String| {
            sent.split('/').map(spell).collect::<Vec<_>>().join("/")
        };
        let encoded = |segment: &str| self.encode(&decoded(segment), Pass::First);
        let extra = self.find(|mistake| {
            if let Mistake::PathEncoded { from_url } = mistake { Some(*from_url) } else { None }
        });
        match (self.request.scheme, extra) {
            (Scheme::Tc3, _) => "/".to_owned(),
            (Scheme::Cos, None) => decoded(sent),
            (Scheme::Cos, Some(true)) => sent.clone(),
            (Scheme::Acs3 | Scheme::Acs, Some(true)) => {
                by_segment(&|segment| self.encode(segment, Pass::First))
            }
            _ if self.has(&Mistake::NotEncoded(Place::Path)) => decoded(sent),
            (Scheme::Acs, None) => sent.clone(),
            _ => by_segment(&encoded),
        }
    }

    fn query(&self) -> String {
        let request = self.request;
        if self.is(Scheme::Tc3) && request.method == "POST" {
            return String::new();
        }
        if self.is(Scheme::Tc3) && !self.mistakes.iter().any(touches_query) {
            return request.query.clone();
        }
        let mut params = self.ordered(&request.params, &Place::Params);
        params.retain(|param| {
            !self
                .mistakes
                .iter()
                .any(|mistake| matches!(mistake, Mistake::ParamAdded(name) if *name == param.name))
        });
        self.pairs(&params, &Place::Params)
    }

    fn pairs(&self, fields: &[&Field], place: &Place) -> String {
        let pair = |field: &&Field| {
            let name = match self.request.scheme {
                Scheme::Acs if self.extra_encoding(field, place).is_none() => field.name.clone(),
                Scheme::Cos => self.encode(&field.name, Pass::First).to_ascii_lowercase(),
                _ => self.encode(&field.name, Pass::First),
            };
            let is_bare = self.is(Scheme::Acs)
                && field.value.is_empty()
                && !self.has(&Mistake::EmptyWithEquals);
            if is_bare { name } else { format!("{name}={}", self.spell(field, place)) }
        };
        fields.iter().map(pair).collect::<Vec<_>>().join("&")
    }

    fn spell(&self, field: &Field, place: &Place) -> String {
        let mut value = match self.extra_encoding(field, place) {
            Some(true) => field.raw.clone(),
            Some(false) => self.encode(&field.value, Pass::First),
            None => field.value.clone(),
        };
        let lower_cased = self.lower_cased(place);
        if lower_cased.is_some() {
            value = value.to_lowercase();
        }
        let is_skipped = |mistake: &Mistake| match mistake {
            Mistake::NotEncoded(skipped) => holds(skipped, field, place),
            _ => false,
        };
        if self.is(Scheme::Acs) {
            // ACS encodes nothing, but a client may have decoded its own URL badly.
            return if self.has(&Mistake::SpaceAsPlus) { value.replace(' ', "+") } else { value };
        }
        match (self.mistakes.iter().any(is_skipped), lower_cased) {
            (true, _) => value,
            (false, Some(true)) => self.encode(&field.value, Pass::First).to_lowercase(),
            (false, _) => self.encode(&value, Pass::First),
        }
    }

    fn headers(&self) -> Vec<Field> {
        let mut headers = self.request.headers.clone();
        for mistake in self.mistakes {
            let Mistake::HeaderWas(name, was) = mistake else { continue };
            let earlier = Field { name: name.clone(), value: was.clone(), raw: was.clone() };
            match headers.iter().position(|header| header.name == *name) {
                Some(index) if was.is_empty() && self.is(Scheme::Acs) => {
                    drop(headers.remove(index))
                }
                Some(index) => headers[index] = earlier,
                None => headers.push(earlier),
            }
        }
        headers
    }

    fn lines(&self, headers: &[&Field]) -> String {
        let lower = match self.request.scheme {
            Scheme::Tc3 => !self.has(&Mistake::NotLowerCased),
            _ => self.lower_cased(&Place::Headers).is_some(),
        };
        let line = |header: &&Field| {
            format!(
                "{}:{}\n",
                header.name,
                if lower { header.value.to_ascii_lowercase() } else { header.value.clone() }
            )
        };
        headers.iter().map(line).collect()
    }

    fn ordered<'f>(&self, fields: &'f [Field], place: &Place) -> Vec<&'f Field> {
        let mut fields: Vec<_> = fields.iter().collect();
        let mistaken = self.find(|mistake| match mistake {
            Mistake::Sorted(order, sorted) if covers(sorted, place) => Some(*order),
            _ => None,
        });
        match (mistaken, self.request.scheme, place) {
            (Some(order), ..) => order.sort(&mut fields),
            (None, Scheme::Cos, _) => fields
                .sort_by_cached_key(|field| sig_encode::encode(&field.name).to_ascii_lowercase()),
            (None, Scheme::Tc3, Place::Params) => {}
            (None, ..) => Order::Bytes.sort(&mut fields),
        }
        fields
    }

    fn encode(&self, text: &str, pass: Pass) -> String {
        let in_pass = |faulty: Pass| faulty == pass || matches!(faulty, Pass::Both | Pass::All);
        let mut encoded = sig_encode::encode(text);
        let mut lower_hex = false;
        for mistake in self.mistakes {
            match mistake {
                Mistake::Marks { marks, both_passes } if *both_passes || pass == Pass::First => {
                    for mark in marks.chars() {
                        encoded = encoded
                            .replace(&format!("%{:02X}", u32::from(mark)), &mark.to_string());
                    }
                }
                Mistake::Tilde(faulty) if in_pass(*faulty) => encoded = encoded.replace('~', "%7E"),
                Mistake::SpaceAsPlus => encoded = encoded.replace("%20", "+"),
                Mistake::SlashKept(faulty) if in_pass(*faulty) => {
                    encoded = encoded.replace("%2F", "/")
                }
                Mistake::LowerHex(faulty) => lower_hex = in_pass(*faulty),
                _ => {}
            }
        }
        if lower_hex { with_lower_hex(&encoded) } else { encoded }
    }

    /// Whether `field` is encoded once too often, and if so whether it was taken from the URL.
    fn extra_encoding(&self, field: &Field, place: &Place) -> Option<bool> {
        self.find(|mistake| match mistake {
            Mistake::QueryEncoded { place: encoded, from_url } if holds(encoded, field, place) => {
                Some(*from_url)
            }
            _ => None,
        })
    }

    /// Whether the values in `place` are lower-cased, and if so whether after encoding.
    fn lower_cased(&self, place: &Place) -> Option<bool> {
        self.find(|mistake| match mistake {
            Mistake::LowerCased { place: lowered, after_encoding } if covers(lowered, place) => {
                Some(*after_encoding)
            }
            _ => None,
        })
    }

    fn find<T>(&self, pick: impl FnMut(&Mistake) -> Option<T>) -> Option<T> {
        self.mistakes.iter().find_map(pick)
    }

    fn has(&self, mistake: &Mistake) -> bool {
        self.mistakes.contains(mistake)
    }

    fn is(&self, scheme: Scheme) -> bool {
        self.request.scheme == scheme
    }
}

fn covers(mistaken: &Place, place: &Place) -> bool {
    mistaken == place || *mistaken == Place::Everywhere
}

/// Whether `field`, which is in `place`, lies in the `mistaken` one.
fn holds(mistaken: &Place, field: &Field, place: &Place) -> bool {
    match (mistaken, place) {
        (Place::ParamsButTime, Place::Params) => !field.name.eq_ignore_ascii_case("timestamp"),
        (Place::Param(name), Place::Params) => *name == field.name,
        _ => covers(mistaken, place),
    }
}

/// Whether a TC3 client with this mistake builds a query of its own to sign, instead of signing the
/// one it sends.
fn touches_query(mistake: &Mistake) -> bool {
    match mistake {
        Mistake::NotEncoded(place)
        | Mistake::Sorted(_, place)
        | Mistake::LowerCased { place, .. } => !matches!(place, Place::Headers | Place::Path),
        Mistake::Marks { .. } | Mistake::Tilde(_) | Mistake::SpaceAsPlus | Mistake::LowerHex(_) => {
            true
        }
        Mistake::QueryEncoded { .. } | Mistake::Respelled | Mistake::ParamAdded(_) => true,
        Mistake::SlashKept(_) | Mistake::Sent(_) => true,
        _ => false,
    }
}

fn with_lower_hex(encoded: &str) -> String {
    let mut pieces = encoded.split('%');
    let start = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(start, |text, piece| {
        let (digits, rest) = piece.split_at_checked(2).unwrap_or((piece, ""));
        text + "%" + &digits.to_ascii_lowercase() + rest
    })
}
