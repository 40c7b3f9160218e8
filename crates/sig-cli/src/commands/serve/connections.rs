//! Accepts connections, drops slow ones, and stops cleanly.

use std::convert::Infallible;
use std::io;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use http_body_util::Full;
use hyper::body::Incoming;
use hyper::{Request, Response};
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use sig_server::ResponseBody;
use tokio::net::TcpListener;
use tokio::sync::Semaphore;
use tokio_io_timeout::TimeoutStream;
use tower::{Service, ServiceExt};

use super::patient_body::PatientBody;
use crate::terminal;

const MOST_CONNECTIONS: usize = 1000;
/// How long requests in progress may take once we are told to stop.
const GRACE: Duration = Duration::from_secs(3);

pub async fn serve<S>(
    listener: TcpListener,
    service: S,
    timeout: Duration,
    stop: impl Future<Output = ()>,
) where
    S: Service<
            Request<PatientBody>,
            Response = Response<ResponseBody<Full<Bytes>>>,
            Error = Infallible,
            Future: Send,
        >,
    S: Clone + Send + 'static,
{
    let service = service.map_request(move |request: Request<Incoming>| {
        request.map(|body| PatientBody::new(body, timeout))
    });
    let mut http = Builder::new(TokioExecutor::new());
    // Above the verifier's own limits, so that it is the one to answer.
    http.http1().max_headers(512).timer(TokioTimer::new()).header_read_timeout(timeout);
    // As the clouds do. Some SDKs look headers up by their exact case.
    http.http1().title_case_headers(true);
    http.http2().max_header_list_size(256 << 10);

    let (places, running, mut stop) =
        (Arc::new(Semaphore::new(MOST_CONNECTIONS)), GracefulShutdown::new(), pin!(stop));
    loop {
        let (place, accepted) = tokio::select! {
            next = async { (places.clone().acquire_owned().await, listener.accept().await) } => next,
            () = &mut stop => break,
        };
        let mut stream = match accepted {
            Ok((stream, _)) => TimeoutStream::new(stream),
            Err(error) => {
                // Most likely out of file descriptors, which passes.
                terminal::log(&format!("sig: cannot accept a connection: {error}"));
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        let _ = stream.get_ref().set_nodelay(true);
        stream.set_read_timeout(Some(timeout));
        stream.set_write_timeout(Some(timeout));
        let connection = http.serve_connection(
            TokioIo::new(Box::pin(stream)),
            TowerToHyperService::new(service.clone()),
        );
        let connection = running.watch(connection.into_owned());
        tokio::spawn(async move { drop((connection.await, place)) });
    }
    drop(listener);
    let _ = tokio::time::timeout(GRACE, running.shutdown()).await;
}

/// Listens for Ctrl-C, and on Unix for SIGTERM, from the moment it is called.
#[cfg(unix)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
pub fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move { interrupt.recv().await.unwrap_or_default() })
}
