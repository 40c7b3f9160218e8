//! One Redis server, and the connection that all requests to it share.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use redis::aio::MultiplexedConnection;
use redis::io::tcp::TcpSettings;
use redis::io::tcp::socket2::TcpKeepalive;
use redis::{AsyncConnectionConfig, Client, Cmd, ConnectionAddr, IntoConnectionInfo, Value};
use tokio::sync::Mutex;
use tokio::time::timeout;

use super::failure::{Failure, Redirect};
use crate::BoxError;

/// The load balancers of managed services forget a silent connection after a few minutes.
const KEEP_ALIVE: Duration = Duration::from_secs(60);

pub struct Node {
    client: Client,
    pub must_be_in_cluster: bool,
    link: Mutex<Option<Arc<Link>>>,
}

struct Link {
    connection: MultiplexedConnection,
    has_failed: AtomicBool,
}

impl Node {
    /// No message quotes the URL, which may hold a password.
    pub fn new(url: &str) -> Result<Self, BoxError> {
        let misspelt = |_| match url.starts_with("rediss:") && !cfg!(feature = "redis-tls") {
            true => "a rediss:// URL needs the redis-tls feature",
            false => "a Redis URL looks like redis://HOST:PORT/DATABASE",
        };
        let info = url.into_connection_info().map_err(misspelt)?;
        // Without one, rustls may panic at the first request.
        #[cfg(feature = "redis-tls")]
        if matches!(info.addr(), ConnectionAddr::TcpTls { .. })
            && rustls::crypto::CryptoProvider::get_default().is_none()
        {
            return Err("for rediss://, first call rustls's CryptoProvider::install_default".into());
        }
        let keep_alive = TcpKeepalive::new().with_time(KEEP_ALIVE);
        let tcp = TcpSettings::default().set_nodelay(true).set_keepalive(keep_alive);
        let client = Client::open(info.set_tcp_settings(tcp)).map_err(misspelt)?;
        Ok(Self { client, must_be_in_cluster: false, link: Mutex::default() })
    }

    /// Servers that are no cluster would each accept the same nonce.
    #[cfg(feature = "redis-cluster")]
    pub fn in_cluster(self) -> Self {
        Self { must_be_in_cluster: true, ..self }
    }

    #[cfg(feature = "redis-tls")]
    pub fn trusting(&self, pem: &[u8]) -> Result<Self, BoxError> {
        use rustls::pki_types::{CertificateDer, pem::PemObject};

        if !matches!(self.address(), ConnectionAddr::TcpTls { .. }) {
            return Err("certificates need a rediss:// URL".into());
        }
        let unreadable = "the certificates must be in PEM form";
        CertificateDer::from_pem_slice(pem).map_err(|_| unreadable)?;
        let roots = redis::TlsCertificates { client_tls: None, root_cert: Some(pem.to_vec()) };
        let client = Client::build_with_tls(self.client.get_connection_info().clone(), roots);
        Ok(self.with_client(client.map_err(|_| unreadable)?))
    }

    pub fn address(&self) -> &ConnectionAddr {
        self.client.get_connection_info().addr()
    }

    /// The node that this one redirects to, with the same password and certificates.
    pub fn peer(&self, redirect: &Redirect) -> Result<Self, Failure> {
        let mut address = self.address().clone();
        let (ConnectionAddr::Tcp(host, port) | ConnectionAddr::TcpTls { host, port, .. }) =
            &mut address
        else {
            return Err(Failure::Unexpected);
        };
        if !redirect.host.is_empty() {
            host.clone_from(&redirect.host);
        }
        *port = redirect.port;
        let info = self.client.get_connection_info().clone().set_addr(address);
        Ok(self.with_client(Client::open(info).map_err(Failure::unreachable)?))
    }

    /// With `asking`, the command is for a slot that is still on its way to this node.
    pub async fn send(
        &self,
        command: &Cmd,
        answers: &[Value],
        asking: bool,
        patience: Duration,
    ) -> Result<Value, Failure> {
        let mut commands = redis::pipe();
        if asking {
            commands.cmd("ASKING");
        }
        commands.add_command(command.clone());

        let mut used = None;
        let exchange = async {
            let mut connection = used.insert(self.link().await?).connection.clone();
            let replies = connection.send_packed_commands(&commands, asking.into(), 1).await;
            let reply = replies.map_err(Failure::lost)?.pop().ok_or(Failure::Unexpected)?;
            let reply = reply.extract_error().map_err(Failure::answered)?;
            if answers.contains(&reply) { Ok(reply) } else { Err(Failure::Unexpected) }
        };
        let reply = timeout(patience, exchange).await.unwrap_or(Err(Failure::TimedOut));
        if let Some(link) = used
            && reply.as_ref().is_err_and(Failure::spoils_connection)
        {
            link.has_failed.store(true, Relaxed);
        }
        reply
    }

    fn with_client(&self, client: Client) -> Self {
        Self { client, must_be_in_cluster: self.must_be_in_cluster, link: Mutex::default() }
    }

    async fn link(&self) -> Result<Arc<Link>, Failure> {
        let mut shared = self.link.lock().await;
        if let Some(link) = shared.as_ref().filter(|link| link.is_usable()) {
            return Ok(link.clone());
        }
        *shared = None;
        let link = Link { connection: self.connect().await?, has_failed: false.into() };
        Ok(shared.insert(Arc::new(link)).clone())
    }

    async fn connect(&self) -> Result<MultiplexedConnection, Failure> {
        let config =
            AsyncConnectionConfig::new().set_connection_timeout(None).set_response_timeout(None);
        let connecting = self.client.get_multiplexed_async_connection_with_config(&config);
        let mut connection = connecting.await.map_err(Failure::unreachable)?;
        if self.must_be_in_cluster {
            let info = redis::cmd("CLUSTER").arg("INFO").exec_async(&mut connection).await;
            info.map_err(|error| match error.code() {
                Some("ERR") => Failure::NoCluster,
                _ => Failure::unreachable(error),
            })?;
        }
        Ok(connection)
    }
}

impl Link {
    /// A connection that Redis has closed fails a command at once. Finding that out with a PING,
    /// which is withdrawn unless it fails, leaves no doubt that the real command was not sent.
    fn is_usable(&self) -> bool {
        let (mut connection, ping) = (self.connection.clone(), redis::cmd("PING"));
        let probe = pin!(connection.send_packed_command(&ping));
        !self.has_failed.load(Relaxed)
            && !matches!(probe.poll(&mut Context::from_waker(Waker::noop())), Poll::Ready(Err(_)))
    }
}
