package dev.nyala.config.logging;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.Context;
import ch.qos.logback.core.helpers.NOPAppender;
import de.siegmar.logbackgelf.CompressionMethod;
import de.siegmar.logbackgelf.GelfEncoder;
import de.siegmar.logbackgelf.GelfUdpAppender;
import dev.nyala.protocol.json.Json;
import java.math.BigInteger;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** Sets logback-gelf up to send the fields that nodeos sends. */
final class GelfAppenders {
  private static final int MAX_MESSAGE_LENGTH = 16_384;

  private GelfAppenders() {}

  /** Returns an appender that has not been started. */
  static Appender<ILoggingEvent> of(LogConfig.Output.Gelf output, Context context) {
    // The library looks its host up for each message, which must not stall the thread that logs.
    InetSocketAddress server = output.server().resolve();
    if (server.isUnresolved()) {
      System.err.println(
          "No log messages will go to the GELF server %s, as its host is unknown. Mend logging.json and send SIGHUP."
              .formatted(output.server()));
      return new NOPAppender<>();
    }
    var encoder = new NodeosFields(output);
    encoder.setContext(context);
    encoder.start();
    var appender = new GelfUdpAppender();
    appender.setGraylogHost(server.getAddress().getHostAddress());
    appender.setGraylogPort(server.getPort());
    appender.setCompressionMethod(CompressionMethod.ZLIB);
    appender.setEncoder(encoder);
    return appender;
  }

  /** The library puts the underscore before each field's name. */
  private static final class NodeosFields extends GelfEncoder {
    private final Map<String, Object> userFields = new HashMap<>();
    private final AtomicLong messages = new AtomicLong();

    NodeosFields(LogConfig.Output.Gelf output) {
      setOriginHost(output.host());
      output.fields().forEach((name, value) -> userFields.put(name.substring(1), valueOf(value)));
    }

    private static Object valueOf(Json value) {
      if (value.isString()) {
        return value.string();
      }
      return value.toString().matches("-?[0-9]+") ? new BigInteger(value.text()) : value.toString();
    }

    @Override
    protected String buildShortMessage(ILoggingEvent event) {
      String text = event.getFormattedMessage();
      return text.substring(0, Math.min(text.length(), MAX_MESSAGE_LENGTH));
    }

    @Override
    protected String buildFullMessage(ILoggingEvent event) {
      return "";
    }

    @Override
    protected Map<String, Object> collectAdditionalFields(ILoggingEvent event) {
      Caller caller = Caller.of(event);
      var fields = new HashMap<String, Object>();
      // Despite its name, nodeos's field holds microseconds.
      fields.put("timestamp_ns", ChronoUnit.MICROS.between(Instant.EPOCH, event.getInstant()));
      fields.put("log_id", Long.toString(messages.incrementAndGet()));
      fields.put("line", caller.line());
      fields.put("file", caller.file());
      fields.put("method_name", caller.method());
      fields.put("thread_name", event.getThreadName());
      fields.putAll(userFields);
      return fields;
    }
  }
}
