package dev.nyala.httpapi.server;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.httpapi.Reply;
import dev.nyala.platform.threads.Faults;
import dev.nyala.protocol.codec.ByteWriter;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.timeout.IdleStateEvent;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's requests, answered one at a time and in order. */
final class Connection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger("http_plugin");
  private static final Reply BUSY =
      Reply.error(
          503,
          503,
          "Busy",
          "Try again later, or raise the http-max-*-in-flight limits.",
          "too many requests or bytes are in flight");
  private static final Reply TOO_LARGE =
      Reply.error(
          413,
          413,
          "Payload Too Large",
          "Send less, or raise max-body-size.",
          "the body is too large");
  private static final Reply MALFORMED =
      Reply.error(
          400, 400, "Bad Request", "Send well-formed HTTP/1.1.", "the request cannot be read");
  private static final Reply WRONG_HOST =
      Reply.error(
          400,
          "Disallowed HTTP HOST header in the request",
          400,
          "Bad Request",
          "Add the name to http-alias, or turn http-validate-host off.",
          List.of("the Host header names neither this address nor an alias"));
  private static final Reply FOREIGN_SITE =
      Reply.error(
          403,
          403,
          "Forbidden",
          "Call it from a program, or name the page's origin in access-control-allow-origin.",
          "this route is for the node's operator, and another web site sent the request");
  private static final Reply PREFLIGHT = Reply.json(200, out -> out.beginObject().endObject());

  private static final class Exchange {
    final HttpRequest request;
    ByteWriter body = new ByteWriter(128);
    long bodySize;
    long heldBytes;
    boolean endsConnection;

    /** Set if the request is answered without being routed. */
    @Nullable Reply verdict;

    Exchange(HttpRequest request) {
      this.request = request;
    }
  }

  private final HttpSettings settings;
  private final InFlight inFlight;
  private final RequestDispatcher dispatcher;

  /** Reading stops while this is not empty, so it holds no more than one read brought. */
  private final Deque<Exchange> waiting = new ArrayDeque<>();

  private @Nullable Exchange arriving;
  private boolean answering;
  private boolean writing;

  /** Whether the idle timer has fired since this reply began, which it may do at any moment. */
  private boolean writingIsOverdue;

  private boolean inputHasEnded;

  Connection(HttpSettings settings, InFlight inFlight, RequestDispatcher dispatcher) {
    this.settings = settings;
    this.inFlight = inFlight;
    this.dispatcher = dispatcher;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    try {
      if (message instanceof HttpRequest request) {
        begin(context, request);
      }
      if (message instanceof HttpContent content && arriving != null) {
        add(context, arriving, content);
      }
    } finally {
      ReferenceCountUtil.release(message);
    }
  }

  private void begin(ChannelHandlerContext context, HttpRequest request) {
    var exchange = new Exchange(request);
    exchange.endsConnection = !settings.keepAlive() || !HttpUtil.isKeepAlive(request);
    arriving = exchange;
    boolean hasRoom = inFlight.addRequests(1);
    if (!hold(exchange, InFlight.OVERHEAD_BYTES) || !hasRoom) {
      exchange.verdict = BUSY;
    }
    if (request.decoderResult().isFailure()) {
      abort(context, exchange, MALFORMED);
    } else if (HttpUtil.getContentLength(request, 0L) > settings.maxBodyBytes()) {
      abort(context, exchange, TOO_LARGE);
    } else if (!HostCheck.accepts(
        settings.validHosts(),
        request.headers().get(HttpHeaderNames.HOST),
        context.channel().localAddress())) {
      abort(context, exchange, WRONG_HOST);
    } else if (dispatcher.refuses(
        RequestOrigin.of(request.headers(), settings.trustedOrigin()), request.uri())) {
      exchange.verdict = FOREIGN_SITE;
    } else if (HttpUtil.is100ContinueExpected(request) && !answering) {
      var _ =
          context.writeAndFlush(
              new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
    }
  }

  private void add(ChannelHandlerContext context, Exchange exchange, HttpContent content) {
    int size = content.content().readableBytes();
    exchange.bodySize += size;
    if (content.decoderResult().isFailure() || exchange.bodySize > settings.maxBodyBytes()) {
      abort(context, exchange, content.decoderResult().isFailure() ? MALFORMED : TOO_LARGE);
      return;
    }
    if (exchange.verdict == null && size > 0) {
      if (hold(exchange, size)) {
        exchange.body.writeRaw(ByteBufUtil.getBytes(content.content()));
      } else {
        exchange.verdict = BUSY;
        dropBody(exchange);
      }
    }
    if (content instanceof LastHttpContent) {
      enqueue(context, exchange);
    }
  }

  /** Keeping the body of a refused request would let its client shut the others out by stalling. */
  private void dropBody(Exchange exchange) {
    exchange.body = new ByteWriter(0);
    hold(exchange, InFlight.OVERHEAD_BYTES - exchange.heldBytes);
  }

  private void abort(ChannelHandlerContext context, Exchange exchange, Reply verdict) {
    exchange.verdict = verdict;
    exchange.endsConnection = true;
    enqueue(context, exchange);
  }

  private void enqueue(ChannelHandlerContext context, Exchange exchange) {
    arriving = null;
    waiting.add(exchange);
    if (answering) {
      context.channel().config().setAutoRead(false);
    } else {
      answerNext(context);
    }
  }

  private void answerNext(ChannelHandlerContext context) {
    Exchange exchange = waiting.poll();
    answering = exchange != null;
    if (exchange == null) {
      if (inputHasEnded) {
        var _ = context.close();
      } else {
        context.channel().config().setAutoRead(true);
      }
      return;
    }
    Reply verdict =
        exchange.verdict == null && exchange.request.method().equals(HttpMethod.OPTIONS)
            ? PREFLIGHT
            : exchange.verdict;
    CompletableFuture<Reply> reply =
        verdict != null
            ? CompletableFuture.completedFuture(verdict)
            : dispatcher.answer(exchange.request.uri(), exchange.body.toBytes());
    if (reply.isDone()) {
      send(context, exchange, reply.resultNow());
    } else {
      var _ = reply.thenAcceptAsync(ready -> send(context, exchange, ready), context.executor());
    }
  }

  private void send(ChannelHandlerContext context, Exchange exchange, Reply answer) {
    // A 202 is never replaced: its transaction has run, and the sender has to know.
    Reply reply =
        hold(exchange, answer.length())
                || answer.length() < InFlight.OVERHEAD_BYTES
                || answer.status() == 202
            ? answer
            : BUSY;
    if (LOG.isDebugEnabled()) {
      LOG.debug(
          "{} {} from {}: {}",
          exchange.request.method(),
          exchange.request.uri(),
          context.channel().remoteAddress(),
          reply.status());
    }
    var response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(reply.status()),
            Unpooled.wrappedBuffer(reply.buffer().unsafeArray(), 0, reply.length()));
    response
        .headers()
        .set(HttpHeaderNames.CONTENT_TYPE, reply.contentType())
        .setInt(HttpHeaderNames.CONTENT_LENGTH, reply.length());
    if (reply.status() != FOREIGN_SITE.status()) {
      settings.replyHeaders().forEach(response.headers()::set);
    }
    if (exchange.endsConnection || !exchange.request.protocolVersion().isKeepAliveDefault()) {
      response
          .headers()
          .set(
              HttpHeaderNames.CONNECTION,
              exchange.endsConnection ? HttpHeaderValues.CLOSE : HttpHeaderValues.KEEP_ALIVE);
    }
    writing = true;
    writingIsOverdue = false;
    context
        .writeAndFlush(response)
        .addListener(
            written -> {
              Faults.raiseShortage(written.cause());
              writing = false;
              release(exchange);
              if (exchange.endsConnection || !written.isSuccess()) {
                var _ = context.close();
              } else {
                answerNext(context);
              }
            });
  }

  @CanIgnoreReturnValue
  private boolean hold(Exchange exchange, long bytes) {
    exchange.heldBytes += bytes;
    return inFlight.addBytes(bytes);
  }

  private void release(Exchange exchange) {
    inFlight.addBytes(-exchange.heldBytes);
    inFlight.addRequests(-1);
  }

  /**
   * A client may wait long for an answer, even with its own half closed, but not take long to ask
   * or to read.
   */
  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    inputHasEnded |= event instanceof ChannelInputShutdownEvent;
    boolean isIdle = event instanceof IdleStateEvent;
    if (answering ? isIdle && writing && writingIsOverdue : isIdle || inputHasEnded) {
      var _ = context.close();
    }
    writingIsOverdue |= isIdle;
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (arriving != null) {
      waiting.add(arriving);
    }
    arriving = null;
    waiting.forEach(this::release);
    waiting.clear();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    Faults.raiseShortage(cause);
    if (cause instanceof IOException) {
      LOG.debug("Lost the client {}: {}", context.channel().remoteAddress(), cause.getMessage());
    } else {
      LOG.error("A request failed", cause);
    }
    var _ = context.close();
  }
}
