package dev.nyala.httpapi.operator;

import dev.nyala.chain.testcontrol.ActionSwap;
import dev.nyala.chain.testcontrol.ListenerFault;
import dev.nyala.chain.testcontrol.StopInRound;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Category;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.PrivateKey;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The faults that a test of a network can ask for. */
public record TestControlRoutes(
    StopInRound stopInRound, ActionSwap actionSwap, ListenerFault listenerFault) {
  private static final Route.Family FAMILY =
      new Route.Family("/v1/test_control/", Category.TEST_CONTROL, 202);
  private static final String FATAL_EXCEPTION = "controller_emit_signal_exception";

  record Kill(Name producer, long whereInSequence, boolean basedOnLib) {}

  record Swap(Name from, Name to, String trxPrivKey, String blkPrivKey, boolean shutdown) {}

  record Throw(String signal, String exception) {}

  public List<Route> routes() {
    return List.of(
        FAMILY.direct(
            "kill_node_on_producer",
            "Stops the node before a slot of a producer's next round.",
            Body.required(Kill.class),
            (kill, out) -> {
              stopInRound.arm(
                  new StopInRound.Order(
                      kill.producer(),
                      kill.whereInSequence(),
                      kill.basedOnLib()
                          ? StopInRound.Trigger.NEW_IRREVERSIBLE
                          : StopInRound.Trigger.NEW_HEAD));
              out.beginObject().endObject();
            }),
        FAMILY.direct(
            "swap_action",
            "Follows the next block that holds an action with a forged one that calls another.",
            Body.required(Swap.class),
            (swap, out) -> {
              actionSwap.arm(
                  new ActionSwap.Order(
                      swap.from(),
                      swap.to(),
                      PrivateKey.parse(swap.trxPrivKey()),
                      PrivateKey.parse(swap.blkPrivKey()),
                      swap.shutdown()));
              out.beginObject().endObject();
            }),
        FAMILY.direct(
            "throw_on",
            "Fails at the chain's next event of a kind. With "
                + FATAL_EXCEPTION
                + ", that stops the node.",
            Body.required(Throw.class),
            (order, out) -> {
              listenerFault.arm(
                  new ListenerFault.Order(
                      signalNamed(order.signal()), order.exception().equals(FATAL_EXCEPTION)));
              out.beginObject().endObject();
            }));
  }

  private static ListenerFault.Signal signalNamed(String name) {
    List<String> names =
        Stream.of(ListenerFault.Signal.values())
            .map(signal -> signal.name().toLowerCase(Locale.ROOT))
            .toList();
    if (!names.contains(name)) {
      throw ErrorCode.INVALID_HTTP_REQUEST.because("signal must be one of " + names);
    }
    return ListenerFault.Signal.valueOf(name.toUpperCase(Locale.ROOT));
  }
}
