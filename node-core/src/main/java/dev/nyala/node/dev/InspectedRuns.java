package dev.nyala.node.dev;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.inspect.Inspection;
import dev.nyala.httpapi.dev.InspectRoutes;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.function.Function;

/**
 * Runs actions for the routes that show what they did.
 *
 * @param steer hands work the chain, while nothing else steers it
 */
record InspectedRuns(Function<Function<DevChain, Inspection>, Inspection> steer)
    implements InspectRoutes.Runner {

  @Override
  public Inspection dryRun(Function<AbiSource, List<Action>> actions, boolean withProfile) {
    return steer.apply(
        dev ->
            dev.inspector()
                .dryRun(dev.chain(), dev.sign(read(actions, dev)).transaction(), withProfile));
  }

  @Override
  public Inspection push(Function<AbiSource, List<Action>> actions) {
    return steer.apply(
        dev -> {
          TransactionTrace trace = requireNonNull(dev.push(read(actions, dev)).trace());
          return dev.inspector().inspectionOf(trace, dev.chain());
        });
  }

  private static List<Action> read(Function<AbiSource, List<Action>> actions, DevChain dev) {
    try (ChainReader reader = dev.chain().read()) {
      return actions.apply(dev.inspector().abis().in(reader.state()));
    }
  }
}
