package dev.nyala.httpapi.server;

import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.OpenApi;
import dev.nyala.httpapi.Route;
import dev.nyala.platform.files.SocketFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.json.JsonWriter;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.timeout.IdleStateHandler;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves routes on TCP addresses and unix sockets. */
public final class HttpServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger("http_plugin");

  /** Counted from the last reply, so it also ends a request that trickles in. */
  private static final int IDLE_SECONDS = 120;

  /** Idle clients must not use up the file descriptors that the chain's own files need. */
  private static final int MAX_CONNECTIONS = 16_384;

  private final HttpSettings settings;
  private final EventLoopGroup loops;
  private final InFlight inFlight;
  private final int maxConnections;
  private final ChannelGroup listening;
  private final ChannelGroup connections;
  private final List<Path> socketFiles = new ArrayList<>();

  public HttpServer(HttpSettings settings, EventLoopGroup loops) {
    this(settings, loops, MAX_CONNECTIONS);
  }

  HttpServer(HttpSettings settings, EventLoopGroup loops, int maxConnections) {
    this.maxConnections = maxConnections;
    this.settings = settings;
    this.loops = loops;
    inFlight = new InFlight(settings);
    listening = new DefaultChannelGroup(loops.next(), true);
    connections = new DefaultChannelGroup(loops.next(), true);
  }

  /**
   * Opens every address, and adds the routes that describe the others. Of two routes with one path,
   * an address that serves both categories has the later.
   */
  public void listen(
      List<Route> routes, String version, Executor slowThreads, Consumer<Route> onRequest) {
    for (HttpSettings.Listener listener : settings.listeners()) {
      var served = new TreeMap<String, Route>();
      routes.stream().filter(listener::serves).forEach(route -> served.put(route.path(), route));
      describing(served, version).forEach(route -> served.put(route.path(), route));
      if (listener.isPublic()
          && served.values().stream().anyMatch(route -> route.category().isForOperators())) {
        LOG.warn(
            "********** SECURITY WARNING: the producer or net API is open on {}, where anyone who"
                + " reaches it controls this node. Serve it on loopback. **********",
            listener.address());
      }
      bind(
          listener.address(),
          new RequestDispatcher(
              new HashMap<>(served), slowThreads, settings.verboseErrors(), onRequest));
    }
  }

  /** Where it listens, with the ports that the system chose for any that were 0. */
  public List<SocketAddress> addresses() {
    return listening.stream().map(Channel::localAddress).toList();
  }

  private static List<Route> describing(Map<String, Route> served, String version) {
    var node = new Route.Family("/v1/node/", Category.NODE, 200);
    return List.of(
        node.direct(
            "get_supported_apis",
            "The paths that this address serves.",
            Body.NONE,
            (_, out) ->
                out.beginObject().key("apis").array(served.keySet(), JsonWriter::text).endObject()),
        node.direct(
            "openapi.json",
            "This document.",
            Body.NONE,
            (_, out) -> out.value(new OpenApi(version, served.values()))));
  }

  private void bind(SocketAddress address, RequestDispatcher dispatcher) {
    var bootstrap =
        new ServerBootstrap()
            .group(loops)
            .channel(
                address instanceof UnixDomainSocketAddress
                    ? NioServerDomainSocketChannel.class
                    : NioServerSocketChannel.class);
    bootstrap.childHandler(
        new ChannelInitializer<>() {
          @Override
          protected void initChannel(Channel channel) {
            if (connections.size() >= maxConnections) {
              var _ = channel.close();
              return;
            }
            connections.add(channel);
            // Netty has this only for TCP, and would warn of it at each unix connection.
            if (channel instanceof SocketChannel tcp) {
              tcp.config().setAllowHalfClosure(true);
            }
            channel
                .pipeline()
                .addLast(
                    new IdleStateHandler(0, IDLE_SECONDS, 0, TimeUnit.SECONDS),
                    new HttpServerCodec(),
                    new Connection(settings, inFlight, dispatcher));
          }
        });
    try {
      if (address instanceof UnixDomainSocketAddress socket) {
        listening.add(SocketFiles.bind(socket.getPath(), reachable -> bind(bootstrap, reachable)));
        socketFiles.add(socket.getPath());
        LOG.info("Listening for HTTP on {}", socket);
      } else {
        Channel listener = bind(bootstrap, address);
        listening.add(listener);
        LOG.info("Listening for HTTP on {}", listener.localAddress());
      }
    } catch (IOException failure) {
      throw ErrorCode.PLUGIN_CONFIG.because(
          "HTTP cannot listen on "
              + address
              + " ("
              + failure.getMessage()
              + "). Free that address, or choose another.");
    }
  }

  private static Channel bind(ServerBootstrap bootstrap, SocketAddress address) throws IOException {
    ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw new IOException(bound.cause());
    }
    return bound.channel();
  }

  @Override
  public void close() {
    listening.close().awaitUninterruptibly();
    connections.close().awaitUninterruptibly();
    socketFiles.forEach(file -> StorageException.running(file, () -> Files.deleteIfExists(file)));
  }
}
