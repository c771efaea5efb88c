package dev.nyala.protocol.api;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.Optional;

/** Where a transaction failed, and what that contract had printed. Clients look for this form. */
public record FailedAction(Name receiver, Name account, Name action, String console)
    implements JsonContent {
  static final String FORMAT = text("${receiver}", "${account}", "${action}", "${console}");

  private static final int MAX_CONSOLE_BYTES = 64 << 10;

  public static Optional<FailedAction> in(TransactionTrace trace) {
    return trace.actionTraces().stream().flatMap(action -> of(action).stream()).findFirst();
  }

  static Optional<FailedAction> of(ActionTrace trace) {
    Bytes printed = trace.console();
    return trace
        .except()
        .map(
            _ ->
                new FailedAction(
                    trace.receiver(),
                    trace.act().account(),
                    trace.act().name(),
                    printed.slice(0, Math.min(printed.size(), MAX_CONSOLE_BYTES)).toValidUtf8()));
  }

  /** The values for {@link #FORMAT}. */
  @Override
  public void write(JsonWriter out) {
    out.beginObject()
        .field("console", console)
        .field("account", account)
        .field("action", action)
        .field("receiver", receiver)
        .endObject();
  }

  @Override
  public String toString() {
    return text(receiver, account, action, console);
  }

  private static String text(Object receiver, Object account, Object action, String console) {
    return receiver + " <= " + account + "::" + action + " pending console output: " + console;
  }
}
