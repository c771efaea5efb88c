package dev.nyala.statehistory.ship;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.nyala.platform.threads.Faults;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.codec.ByteReader;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.websocketx.TextWebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrame;
import io.netty.handler.codec.http.websocketx.WebSocketFrameAggregator;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolConfig;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler;
import io.netty.handler.codec.http.websocketx.WebSocketServerProtocolHandler.HandshakeComplete;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client on the network's thread: its handshake, and then its requests. */
final class Connection extends SimpleChannelInboundHandler<WebSocketFrame> {
  private static final int MAX_HANDSHAKE_BYTES = 16 * 1024;
  private static final long HANDSHAKE_SECONDS = 10;

  /** Room for some 29,000 {@code have_positions}. */
  private static final int MAX_REQUEST_BYTES = 1 << 20;

  /** A session stays far below this; only answers to pings that are never read can reach it. */
  private static final long MAX_UNSENT_BYTES = 8 << 20;

  private static final Logger LOG = LoggerFactory.getLogger("state_history");

  private final StateHistory history;
  private final String abi;
  private final Executor sessions;
  private @Nullable StreamOptions options;
  private @Nullable Cursor cursor;

  Connection(StateHistory history, String abi, Executor sessions) {
    this.history = history;
    this.abi = abi;
    this.sessions = sessions;
  }

  void install(Channel channel) {
    var protocol =
        WebSocketServerProtocolConfig.newBuilder()
            .websocketPath("/")
            .checkStartsWith(true)
            .allowExtensions(true)
            .maxFramePayloadLength(MAX_REQUEST_BYTES)
            .build();
    channel
        .pipeline()
        .addLast(
            new HttpServerCodec(MAX_HANDSHAKE_BYTES, MAX_HANDSHAKE_BYTES, MAX_HANDSHAKE_BYTES),
            new HttpObjectAggregator(MAX_HANDSHAKE_BYTES),
            new Gate(),
            new WebSocketServerProtocolHandler(protocol),
            new WebSocketFrameAggregator(MAX_REQUEST_BYTES),
            this);
    var _ =
        channel
            .eventLoop()
            .schedule(
                () -> {
                  if (cursor == null) {
                    var _ = channel.close();
                  }
                },
                HANDSHAKE_SECONDS,
                TimeUnit.SECONDS);
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof HandshakeComplete && options != null) {
      LOG.info("State-history client {} has connected", context.channel().remoteAddress());
      context
          .writeAndFlush(new TextWebSocketFrame(abi))
          .addListener(ChannelFutureListener.FIRE_EXCEPTION_ON_FAILURE);
      cursor = new Cursor(history::tip, options);
      sessions.execute(new ShipSession(history, cursor, options.filter(), context.channel()));
    }
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, WebSocketFrame frame) {
    Request request = Request.read(new ByteReader(ByteBufUtil.getBytes(frame.content())));
    if (!requireNonNull(cursor).offer(request)) {
      drop(context, "it asks for the status without reading the answers");
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (cursor != null) {
      cursor.close();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    Faults.raiseShortage(cause);
    drop(
        context,
        cause instanceof ChainException invalid
            ? "its request does not follow the ABI: " + invalid.detail()
            : cause.getClass().getSimpleName());
  }

  private static void drop(ChannelHandlerContext context, String reason) {
    if (context.channel().isActive()) {
      LOG.info(
          "Dropping the state-history client {}: {}", context.channel().remoteAddress(), reason);
      closeNow(context.channel());
    }
  }

  /** Bypasses the closing handshake, for which a client that is not reading would be waited for. */
  static void closeNow(Channel channel) {
    ChannelHandlerContext first = channel.pipeline().firstContext();
    var _ = first == null ? channel.close() : first.close();
  }

  /**
   * Sees everything before the websocket protocol does, so that a bad URL gets an answer over HTTP.
   */
  private final class Gate extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (message instanceof FullHttpRequest request) {
        try {
          options = optionsOf(request);
        } catch (IllegalArgumentException invalid) {
          request.release();
          refuse(context, String.valueOf(invalid.getMessage()));
          return;
        }
      } else if (context.channel().bytesBeforeWritable() > MAX_UNSENT_BYTES) {
        drop(context, "it sends pings without reading the answers");
      }
      context.fireChannelRead(message);
    }

    private static StreamOptions optionsOf(FullHttpRequest request) {
      if (request.decoderResult().isFailure()
          || !request
              .headers()
              .containsValue(HttpHeaderNames.UPGRADE, HttpHeaderValues.WEBSOCKET, true)) {
        throw new IllegalArgumentException(
            "This port serves state history. Connect with a websocket, and a URL below 16 KiB.");
      }
      return StreamOptions.parse(request.uri());
    }

    private static void refuse(ChannelHandlerContext context, String reason) {
      var response =
          new DefaultFullHttpResponse(
              HttpVersion.HTTP_1_1,
              HttpResponseStatus.BAD_REQUEST,
              Unpooled.copiedBuffer(reason + "\n", UTF_8));
      response
          .headers()
          .set(HttpHeaderNames.CONTENT_TYPE, "text/plain; charset=utf-8")
          .set("x-content-type-options", "nosniff");
      HttpUtil.setContentLength(response, response.content().readableBytes());
      context.writeAndFlush(response).addListener(ChannelFutureListener.CLOSE);
    }
  }
}
