package dev.nyala.config.logging;

import static java.util.Objects.requireNonNull;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.util.LevelToSyslogSeverity;
import ch.qos.logback.core.AppenderBase;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Compression;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Sends log messages to Graylog over UDP, compressed and in chunks as GELF 1.1 has it. */
final class GelfSender extends AppenderBase<ILoggingEvent> {
  private static final int CHUNK_BYTES = 500;
  private static final int MAX_CHUNKS = 128;
  private static final int MAX_MESSAGE_LENGTH = 16_384;
  private static final short CHUNK_MAGIC = 0x1e0f;

  private final LogConfig.Output.Gelf output;
  private final InetSocketAddress server;
  private @Nullable DatagramChannel channel;
  private long nextId = ThreadLocalRandom.current().nextLong();

  GelfSender(LogConfig.Output.Gelf output) {
    this.output = output;
    server = output.server().resolve();
  }

  @Override
  public void start() {
    try {
      if (server.isUnresolved()) {
        throw new UnknownHostException(output.server().host());
      }
      channel = DatagramChannel.open();
      channel.configureBlocking(false);
      super.start();
    } catch (IOException failure) {
      System.err.println(
          "No log messages will go to the GELF server "
              + output.server()
              + " ("
              + failure
              + "). Mend logging.json and send SIGHUP.");
    }
  }

  @Override
  protected void append(ILoggingEvent event) {
    byte[] message = Compression.ZLIB.compress(encode(event)).unsafeArray();
    int count = Math.ceilDiv(message.length, CHUNK_BYTES);
    long id = nextId++;
    try {
      for (int i = 0; i < count && count <= MAX_CHUNKS; i++) {
        ByteBuffer datagram = ByteBuffer.allocate(CHUNK_BYTES + 12);
        if (count > 1) {
          datagram.putShort(CHUNK_MAGIC).putLong(id).put((byte) i).put((byte) count);
        }
        datagram.put(
            message, i * CHUNK_BYTES, Math.min(CHUNK_BYTES, message.length - i * CHUNK_BYTES));
        requireNonNull(channel).send(datagram.flip(), server);
      }
    } catch (IOException failure) {
      addWarn("A GELF message was lost", failure);
    }
  }

  private Bytes encode(ILoggingEvent event) {
    Caller caller = Caller.of(event);
    String text = event.getFormattedMessage();
    JsonWriter json =
        new JsonWriter()
            .beginObject()
            .field("version", "1.1")
            .field("host", output.host())
            .field("short_message", text.substring(0, Math.min(text.length(), MAX_MESSAGE_LENGTH)));
    json.key("timestamp")
        .json(Bytes.ofUtf8(BigDecimal.valueOf(event.getTimeStamp(), 3).toPlainString()))
        .field("level", LevelToSyslogSeverity.convert(event));
    json.field("_log_id", Long.toUnsignedString(nextId))
        .field("_line", caller.line())
        .field("_file", caller.file())
        .field("_method_name", caller.method())
        .field("_thread_name", event.getThreadName());
    output
        .fields()
        .forEach(
            (name, value) -> {
              if (value.isString() || !value.toString().matches("-?[0-9]+")) {
                json.field(name, value.isString() ? value.string() : value.toString());
              } else {
                json.key(name).json(Bytes.ofUtf8(value.text()));
              }
            });
    return json.endObject().toBytes();
  }

  @Override
  public void stop() {
    super.stop();
    try {
      if (channel != null) {
        channel.close();
      }
    } catch (IOException failure) {
      addWarn("The GELF socket did not close", failure);
    }
  }
}
