package dev.nyala.config.logging;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.json.Json;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.InflaterInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class GelfAppendersTest {
  /** Logstash's parser, gelfd, knows zlib only by the two bytes of the default level. */
  @Test
  @Timeout(60)
  void aMessageHasTheHeaderThatLogstashTakesAndTheFieldsOfNodeos() throws IOException {
    try (var server = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      var output =
          new LogConfig.Output.Gelf(
              new Endpoint("127.0.0.1", server.getLocalPort()),
              "node-one",
              Map.of("_rack", Json.parse("7"), "_release", Json.of("1.10")));
      var context = new LoggerContext();
      Appender<ILoggingEvent> appender = GelfAppenders.of(output, context);
      appender.setContext(context);
      appender.start();
      Logger logger = context.getLogger("test");
      logger.addAppender(appender);
      logger.warn("a \"line\"\nand {}", "another");
      appender.stop();

      var packet = new DatagramPacket(new byte[2_048], 2_048);
      server.receive(packet);
      assertThat(packet.getData()).startsWith(0x78, 0x9c);
      var inflated = new InflaterInputStream(new ByteArrayInputStream(packet.getData()));
      Json message = Json.parse(Bytes.wrap(inflated.readAllBytes()));
      assertThat(message.fields().keySet())
          .containsExactlyInAnyOrder(
              ("version host short_message timestamp level _timestamp_ns _log_id _line _file"
                      + " _method_name _thread_name _rack _release")
                  .split(" ", -1));
      assertThat(message.get("short_message").string()).isEqualTo("a \"line\"\nand another");
      assertThat(Stream.of("host", "level", "_file", "_rack", "_release").map(message::get))
          .map(Json::toString)
          .containsExactly("'node-one'", "4", "'GelfAppendersTest.java'", "7", "'1.10'");
    }
  }
}
