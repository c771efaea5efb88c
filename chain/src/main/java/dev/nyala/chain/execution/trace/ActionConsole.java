package dev.nyala.chain.execution.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.chain.execution.ScheduledAction;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the contracts of one transaction print. They run one after another, and so share it. */
public final class ActionConsole {
  private static final Logger LOG = LoggerFactory.getLogger("default");

  /** Printing is free of charge, so a transaction must not be able to fill the heap with it. */
  private static final int TRANSACTION_BYTES_MAX = 16 << 20;

  private int room;
  private @Nullable ByteWriter printed;

  /** A console that is not enabled keeps nothing. */
  public ActionConsole(boolean enabled) {
    room = enabled ? TRANSACTION_BYTES_MAX : 0;
  }

  /** How many more bytes will be kept. */
  public int room() {
    return room;
  }

  public void print(byte[] bytes) {
    int kept = Math.min(bytes.length, room);
    if (kept == 0) {
      return;
    }
    if (printed == null) {
      printed = new ByteWriter();
    }
    room -= kept;
    printed.writeRaw(bytes, 0, kept);
  }

  public void print(String text) {
    print(text.getBytes(UTF_8));
  }

  /** Returns what was printed since the last call. */
  public Bytes take() {
    Bytes taken = printed == null ? Bytes.EMPTY : printed.toBytes();
    printed = null;
    return taken;
  }

  public static boolean isLogged() {
    return LOG.isDebugEnabled();
  }

  /** Writes one log line for each printed line, so that a contract cannot forge the node's own. */
  public static void log(ScheduledAction scheduled, Bytes printed) {
    Action action = scheduled.action();
    for (var lines = printed.toUtf8().lines().iterator(); lines.hasNext(); ) {
      LOG.debug(
          "[({},{})->{}]: CONSOLE OUTPUT {}",
          action.account(),
          action.name(),
          scheduled.receiver(),
          lines.next().replaceAll("\\p{Cc}", " "));
    }
  }
}
