package dev.nyala.wallet;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.PrivateFiles;
import dev.nyala.platform.files.SocketFiles;
import dev.nyala.protocol.Endpoint;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.timeout.ReadTimeoutHandler;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** A running keosd: it holds its folder's lock, listens, and locks idle wallets. */
final class WalletServer implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 128;
  private static final int MAX_IDLE_SECONDS = 60;

  private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
  private final ChannelGroup connections = new DefaultChannelGroup(loop.next());
  private final CountDownLatch stopped = new CountDownLatch(1);
  private final Deque<Closeable> cleanUps = new ArrayDeque<>();
  private final KeosdOptions options;

  WalletServer(KeosdOptions options) {
    this.options = options;
  }

  synchronized void start() throws IOException {
    Path folder = options.dataDir.resolve(options.walletDir).toAbsolutePath().normalize();
    PrivateFiles.createFolder(folder);
    FolderLock lock = FolderLock.take(folder);
    cleanUps.push(lock);
    var wallets =
        new Wallets(folder, InstantSource.system(), Duration.ofSeconds(options.unlockTimeout));
    var routes = new WalletRoutes(wallets);
    Optional<Endpoint> endpoint = Endpoint.parse(options.httpServerAddress);
    if (endpoint.isPresent()) {
      listenOnTcp(endpoint.get().resolve(), routes);
    }
    if (!options.unixSocketPath.isEmpty()) {
      listenOnSocket(options.dataDir.resolve(options.unixSocketPath).toAbsolutePath(), routes);
    }
    var _ = loop.scheduleWithFixedDelay(() -> watch(wallets, lock), 1, 1, TimeUnit.SECONDS);
  }

  /** Returns when a client has asked for the stop, or the lock file is gone. */
  void awaitStop() throws InterruptedException {
    stopped.await();
  }

  @Override
  public synchronized void close() throws IOException {
    loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    release();
  }

  private void watch(Wallets wallets, FolderLock lock) {
    wallets.lockIfIdle();
    if (!lock.isHeld()) {
      System.err.println(
          lock.file() + " is gone, so another keosd could take the wallets. Stopping.");
      stopped.countDown();
    }
  }

  private void release() throws IOException {
    while (!cleanUps.isEmpty()) {
      cleanUps.pop().close();
    }
  }

  private void listenOnTcp(InetSocketAddress address, WalletRoutes routes) throws IOException {
    bind(NioServerSocketChannel.class, address, routes);
    System.err.println("Listening on " + options.httpServerAddress);
    if (!address.getAddress().isLoopbackAddress()) {
      System.err.println(
          "Warning: other machines can reach it, and passwords and keys travel in the clear.");
    }
  }

  /** The socket is made in a closed folder, so that nobody connects before it is closed itself. */
  private void listenOnSocket(Path socket, WalletRoutes routes) throws IOException {
    PrivateFiles.createFolder(requireNonNull(socket.getParent()));
    SocketFiles.deleteIfAbandoned(socket);
    if (Files.exists(socket)) {
      throw new IOException(socket + " is in use. Choose another --unix-socket-path.");
    }
    Path closed = socket.resolveSibling("." + ProcessHandle.current().pid());
    DurableFiles.deleteTree(closed);
    PrivateFiles.createFolder(closed);
    try {
      Path unfinished = closed.resolve("s");
      var _ =
          SocketFiles.bind(
              unfinished, address -> bind(NioServerDomainSocketChannel.class, address, routes));
      Files.setPosixFilePermissions(unfinished, PrivateFiles.OWNER_ONLY);
      Files.move(unfinished, socket, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      DurableFiles.deleteTree(closed);
    }
    // If the folder was deleted meanwhile, the socket there may be another keosd's.
    cleanUps.push(() -> SocketFiles.deleteIfAbandoned(socket));
    System.err.println("Listening on " + socket);
  }

  @CanIgnoreReturnValue
  private Channel bind(
      Class<? extends ServerChannel> kind, SocketAddress address, WalletRoutes routes)
      throws IOException {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loop)
            .channel(kind)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel, routes);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new IOException("cannot listen on " + address + ": " + bound.cause(), bound.cause());
    }
    return bound.channel();
  }

  private void accept(Channel channel, WalletRoutes routes) {
    if (connections.size() >= MAX_CONNECTIONS) {
      var _ = channel.close();
      return;
    }
    connections.add(channel);
    channel
        .pipeline()
        .addLast(
            new ReadTimeoutHandler(MAX_IDLE_SECONDS),
            new HttpServerCodec(),
            new HttpServerKeepAliveHandler(),
            new HttpObjectAggregator(options.maxBodySize),
            new WalletHandler(options, routes, stopped::countDown));
  }
}
