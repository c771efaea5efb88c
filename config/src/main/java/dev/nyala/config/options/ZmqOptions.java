package dev.nyala.config.options;

import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.Name;
import java.util.List;
import java.util.Optional;

/** What is pushed to a ZeroMQ socket. The first two options are eos_zmq_plugin's. */
public final class ZmqOptions {
  public static final OptionGroup GROUP = new OptionGroup("ZeroMQ");

  private static final ValueType<String> ENDPOINT =
      new ValueType<>(
          "tcp://host:port, or nothing",
          text ->
              Optional.of(text)
                  .filter(
                      _ ->
                          text.isEmpty()
                              || (text.startsWith("tcp://")
                                  && Endpoint.parse(text.substring("tcp://".length()))
                                      .isPresent())));

  public static final Option<String> SENDER_BIND =
      GROUP.value(
          "zmq-sender-bind",
          ENDPOINT,
          "tcp://127.0.0.1:5556",
          "Where eosio::zmq_plugin binds its PUSH socket. Whoever can connect takes its messages.");
  public static final Option<List<Name>> WHITELIST =
      GROUP.list(
          "zmq-whitelist-account",
          ValueType.NAME,
          "Send only the traces that involve one of these accounts.");
  public static final Option<Long> RESEND_MESSAGES =
      GROUP.value(
          "zmq-resend-messages",
          ValueType.number(0, 1_000_000),
          10_000,
          "How many messages are sent again, after a fork message, when the node or a receiver has stopped.");
  public static final Option<Long> START_BLOCK = FeedOptions.startBlock(GROUP, "zmq");

  private ZmqOptions() {}
}
