//! Admits only the one local user who was given the address.
//!
//! Any page in that user's browser can send requests here, and so can any other user of the machine.
//! The Host stops a name that was made to point here, the Origin stops other pages, and the token
//! stops whatever is left.

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::study::hex;

const HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'self'; form-action 'none'; base-uri 'none'",
    ),
    (header::CACHE_CONTROL, "no-store"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
];

#[derive(Clone)]
pub(super) struct Guard {
    port: u16,
    pub(super) token: String,
}

impl Guard {
    pub(super) fn new(port: u16) -> Result<Self> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret)
            .map_err(|cause| Error::system(format!("cannot make a token: {cause}")))?;
        Ok(Self {
            port,
            token: hex(&secret),
        })
    }

    pub(super) fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    fn admits(&self, request: &Request) -> bool {
        let given = |name| request.headers().get(name).map(HeaderValue::as_bytes);
        let host = ["127.0.0.1", "localhost"]
            .map(|name| format!("{name}:{}", self.port))
            .into_iter()
            .find(|host| given(header::HOST) == Some(host.as_bytes()));
        let is_own = host.is_some_and(|host| {
            given(header::ORIGIN).is_none_or(|origin| origin == format!("http://{host}").as_bytes())
        });
        let token = request.uri().query().and_then(|query| {
            query
                .split('&')
                .find_map(|pair| pair.strip_prefix("token="))
        });
        // Digests are compared, so the time that it takes says nothing of the token.
        is_own && token.is_some_and(|token| Sha256::digest(token) == Sha256::digest(&self.token))
    }
}

pub(super) async fn admit(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let mut response = match guard.admits(&request) {
        true => next.run(request).await,
        false => (
            StatusCode::FORBIDDEN,
            "Open the whole address that `fettler serve` printed.\n",
        )
            .into_response(),
    };
    response
        .headers_mut()
        .extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
