package dev.nyala.wallet;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Version;
import dev.nyala.protocol.json.JsonObject;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Answers the requests of one connection, unless a web page has made them unbidden. */
final class WalletHandler extends SimpleChannelInboundHandler<FullHttpRequest> {
  private final KeosdOptions options;
  private final WalletRoutes routes;
  private final Runnable stop;

  WalletHandler(KeosdOptions options, WalletRoutes routes, Runnable stop) {
    this.options = options;
    this.routes = routes;
    this.stop = stop;
  }

  @Override
  protected void channelRead0(ChannelHandlerContext context, FullHttpRequest request) {
    boolean isTcp = context.channel().localAddress() instanceof InetSocketAddress;
    boolean isPreflight = request.method().equals(HttpMethod.OPTIONS);
    Reply reply =
        objectionTo(request, isTcp)
            .map(objection -> Reply.refusal(ErrorCode.INVALID_HTTP_REQUEST.because(objection)))
            .orElseGet(
                () ->
                    isPreflight
                        ? new Reply(200, new JsonObject())
                        : routes.answer(
                            request.uri(), Bytes.wrap(ByteBufUtil.getBytes(request.content()))));
    ChannelFuture written = context.writeAndFlush(response(reply));
    if (request.uri().equals(WalletRoutes.STOP) && !isPreflight && reply.status() == 200) {
      written.addListener(_ -> stop.run());
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
    if (!(failure instanceof IOException)) {
      System.err.println("A request failed with " + failure.getClass().getName());
    }
    var _ = context.close();
  }

  private Optional<String> objectionTo(FullHttpRequest request, boolean isTcp) {
    if (request.decoderResult().isFailure()) {
      return Optional.of("The request is not HTTP");
    }
    // A browser sends a page's request even when it will hide the reply from the page.
    String origin = request.headers().get(HttpHeaderNames.ORIGIN);
    boolean isFromPage =
        origin != null || !request.headers().get("Sec-Fetch-Site", "none").equals("none");
    if (isFromPage && !options.allowOrigin.equals("*") && !options.allowOrigin.equals(origin)) {
      return Optional.of("Name this page's origin in keosd's --access-control-allow-origin");
    }
    if (isTcp
        && options.validatesHost
        && !isOwnHost(request.headers().get(HttpHeaderNames.HOST, ""))) {
      return Optional.of("Name this Host in keosd's --http-alias");
    }
    return Optional.empty();
  }

  /** Another name may be a page's own, which its owner has pointed at this machine. */
  private boolean isOwnHost(String header) {
    String host = hostOf(header);
    return host.equals("localhost")
        || NetUtil.isValidIpV4Address(host)
        || NetUtil.isValidIpV6Address(host)
        || host.equals(hostOf(options.httpServerAddress))
        || options.httpAliases.stream().map(WalletHandler::hostOf).anyMatch(host::equals);
  }

  private static String hostOf(String address) {
    return Endpoint.parse(address).map(Endpoint::host).orElse(address).toLowerCase(Locale.ROOT);
  }

  private FullHttpResponse response(Reply reply) {
    byte[] body = reply.body().toJson().getBytes(UTF_8);
    var response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.valueOf(reply.status()),
            Unpooled.wrappedBuffer(body));
    HttpUtil.setContentLength(response, body.length);
    HttpHeaders headers = response.headers();
    headers.set(HttpHeaderNames.CONTENT_TYPE, "application/json");
    headers.set(HttpHeaderNames.SERVER, "keosd/" + Version.SHORT);
    Map.of(
            HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN, options.allowOrigin,
            HttpHeaderNames.ACCESS_CONTROL_ALLOW_HEADERS, options.allowHeaders,
            HttpHeaderNames.ACCESS_CONTROL_MAX_AGE, options.maxAge,
            HttpHeaderNames.ACCESS_CONTROL_ALLOW_CREDENTIALS,
                options.allowsCredentials ? "true" : "")
        .forEach(
            (name, value) -> {
              if (!value.isEmpty()) {
                headers.set(name, value);
              }
            });
    return response;
  }
}
