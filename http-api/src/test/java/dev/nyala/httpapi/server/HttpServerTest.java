package dev.nyala.httpapi.server;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class HttpServerTest {
  private static final String OK = "HTTP/1.1 200";

  @Test
  @Timeout(60)
  void aConnectionPastTheLimitIsClosedUntilAnotherEnds(@TempDir Path folder) throws IOException {
    var address = UnixDomainSocketAddress.of(folder.resolve("http.sock"));
    var settings =
        new HttpSettings(
            List.of(new HttpSettings.Listener(address, Set.of())),
            Map.of(),
            null,
            null,
            1_024,
            1 << 20,
            10,
            true,
            false);
    var loops = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    try (var server = new HttpServer(settings, loops, 2)) {
      server.listen(List.of(), "", Runnable::run, _ -> {});
      try (var first = SocketChannel.open(address);
          var second = SocketChannel.open(address);
          var third = SocketChannel.open(address)) {
        assertThat(ask(first)).isEqualTo(OK);
        assertThat(ask(second)).isEqualTo(OK);
        assertThat(third.read(ByteBuffer.allocate(1))).isEqualTo(-1);

        first.shutdownOutput();
        var _ = Channels.newInputStream(first).readAllBytes();
        try (var fourth = SocketChannel.open(address)) {
          assertThat(ask(fourth)).isEqualTo(OK);
        }
      }
    } finally {
      loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }
  }

  private static String ask(SocketChannel client) throws IOException {
    client.write(US_ASCII.encode("GET /v1/node/get_supported_apis HTTP/1.1\r\n\r\n"));
    return new String(Channels.newInputStream(client).readNBytes(OK.length()), US_ASCII);
  }
}
