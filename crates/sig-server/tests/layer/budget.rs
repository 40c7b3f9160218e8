//! What bodies that nobody has vouched for may cost, and who is served meanwhile.

use std::convert::Infallible;
use std::sync::{Mutex, mpsc};
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use futures_util::{StreamExt, stream};
use sig_server::http::{Request, Response};
use sig_server::{Bytes, Policy, VerifiedBody, VerifyLayer};
use sig_testkit::{NOW, at, credentials, request, signed};
use tokio::task::JoinHandle;
use tokio::time::sleep;
use tower::{Layer, Service, ServiceBuilder, ServiceExt, service_fn};

use crate::{FORM, UNAVAILABLE, URL, acs, app, buffering, call};

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;

/// Starts an unsigned form that sends `length` bytes and then stalls. The clock must be paused.
async fn stall(app: &Router, length: usize) -> JoinHandle<String> {
    let sent = stream::iter([Ok::<_, Infallible>(vec![b'a'; length])]);
    let form = request("POST", URL, &[FORM], "");
    let (app, form) = (app.clone(), form.map(|_| Body::from_stream(sent.chain(stream::pending()))));
    let answer = tokio::spawn(async move { call(&app, form).await });
    sleep(Duration::from_millis(1)).await;
    answer
}

async fn stall_many(app: &Router, count: usize, length: usize) -> Vec<JoinHandle<String>> {
    stream::iter(0..count).then(|_| stall(app, length)).collect().await
}

fn waiting(stalled: &[JoinHandle<String>]) -> usize {
    stalled.iter().filter(|answer| !answer.is_finished()).count()
}

/// Its signature cannot be checked before its body is there.
fn tc3(length: usize) -> Request<Vec<u8>> {
    let request = request("POST", "http://cvm.example.com/", &[], &"a".repeat(length));
    signed(&sig_tc3::Signer::new(credentials()), request)
}

async fn passes(app: &Router, request: Request<Vec<u8>>) -> bool {
    call(app, request).await.starts_with("200 testid a")
}

#[tokio::test(start_paused = true)]
async fn large_bodies_stop_at_the_budget_and_smaller_ones_still_pass() {
    let layer = buffering(credentials());
    let (app, twin) = (app(layer.clone()), app(layer));
    // Seven eighths of 256 MiB hold 14 of these.
    let mut stalled = stall_many(&app, 15, 15 * MIB).await;
    assert_eq!(waiting(&stalled), 14);
    assert_eq!(stalled.pop().unwrap().await.unwrap(), UNAVAILABLE);
    assert_eq!(call(&twin, tc3(15 * MIB)).await, UNAVAILABLE);
    assert!(passes(&app, tc3(10)).await && passes(&app, tc3(MIB)).await);
    assert_eq!(waiting(&stalled), 14);

    // A client that leaves gives its part back.
    stalled[0].abort();
    let next = stall(&app, 15 * MIB).await;
    assert!(!next.is_finished());
}

#[tokio::test(start_paused = true)]
async fn a_swarm_of_small_or_empty_bodies_is_bounded_and_makes_way() {
    for (length, most) in [(60 * KIB, 17), (KIB, 64), (0, 128)] {
        let app = app(buffering(credentials()).body_budget(MIB));
        let mut stalled = stall_many(&app, 200, length).await;
        assert!((most / 2..=most).contains(&waiting(&stalled)), "{}", waiting(&stalled));
        assert!(passes(&app, tc3(60 * KIB)).await && passes(&app, tc3(100 * KIB)).await);
        assert!(!stalled[199].is_finished());
        assert_eq!(stalled.remove(0).await.unwrap(), UNAVAILABLE);
    }
}

#[tokio::test(start_paused = true)]
async fn a_large_body_with_a_proven_head_displaces_unproven_ones() {
    let app = app(buffering(credentials()).body_budget(8 * MIB));
    let stalled = stall_many(&app, 3, 2 * MIB).await;
    assert_eq!(call(&app, tc3(3 * MIB / 2)).await, UNAVAILABLE);
    assert!(passes(&app, acs(&"a".repeat(3 * MIB / 2))).await);
    assert_eq!(waiting(&stalled), 2);
}

#[tokio::test(start_paused = true)]
async fn a_body_is_charged_until_the_handler_takes_it() {
    let hand_back = service_fn(async |request: Request<VerifiedBody>| {
        Ok::<_, Infallible>(Response::new(request.into_body()))
    });
    let service = buffering(credentials()).body_budget(4 * MIB).layer(hand_back);
    let send = || service.clone().oneshot(tc3(2 * MIB).map(Body::from));
    let untaken = send().await.unwrap();
    assert_eq!(send().await.unwrap().status(), 503);
    let _kept: Bytes = axum::body::to_bytes(Body::new(untaken.into_body()), 2 * MIB).await.unwrap();
    assert_eq!(send().await.unwrap().status(), 200);
}

#[tokio::test(start_paused = true)]
async fn the_default_budget_grows_to_hold_the_largest_body_allowed() {
    let verifier = sig_rpc::Verifier::with_policy(Policy::new().max_body_bytes(240 * MIB));
    let app = app(VerifyLayer::new(verifier, credentials()).clock(|| at(NOW)));
    assert!(!stall(&app, 230 * MIB).await.is_finished());
}

#[tokio::test(start_paused = true)]
async fn waiting_heads_take_no_place_of_the_inner_service() {
    let handler = service_fn(async |_| Ok::<_, Infallible>(Response::new(())));
    let mut service =
        ServiceBuilder::new().layer(buffering(credentials())).concurrency_limit(1).service(handler);
    let idle = request("POST", URL, &[FORM], "")
        .map(|_| Body::from_stream(stream::pending::<Result<Bytes, Infallible>>()));
    let _idle =
        tokio::spawn(ServiceExt::<Request<Body>>::ready(&mut service).await.unwrap().call(idle));
    let good =
        tokio::time::timeout(Duration::from_secs(1), service.oneshot(acs("a").map(Body::from)));
    assert_eq!(good.await.unwrap().unwrap().status(), 200);
}

/// The runtime has one thread, and the big form's refusal waits for the small request's answer.
#[tokio::test]
async fn a_big_body_is_judged_aside_from_small_ones() {
    let (served, wait) = mpsc::channel();
    let wait = Mutex::new(wait);
    let app = app(buffering(credentials()).on_refusal(move |_| {
        let outcome = wait.lock().unwrap().recv_timeout(Duration::from_secs(20));
        Response::new(format!("{outcome:?}").into())
    }));
    let big = call(&app, request("POST", URL, &[FORM], &"a".repeat(2 * MIB)));
    let smaller = async {
        assert!(passes(&app, tc3(10)).await && passes(&app, tc3(100 * KIB)).await);
        served.send(()).unwrap();
    };
    assert_eq!(tokio::join!(biased; big, smaller).0, "200 Ok(())");
}

#[tokio::test]
async fn a_big_form_may_wait_for_its_key() {
    let slow = async |_| {
        sleep(Duration::from_millis(5)).await;
        Ok::<_, Infallible>(Some(credentials()))
    };
    let app = app(buffering(slow).backend_timeout(Duration::from_secs(60)));
    let form = request("POST", URL, &[FORM], &format!("a={}", "a".repeat(100 * KIB)));
    let mut form = signed(&sig_rpc::Signer::new(credentials()), form);
    let query = format!("&{}", form.uri().query().unwrap());
    form.body_mut().extend(query.bytes());
    *form.uri_mut() = URL.parse().unwrap();
    assert!(passes(&app, form).await);
}
