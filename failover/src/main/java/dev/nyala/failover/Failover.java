package dev.nyala.failover;

import static java.util.Objects.requireNonNull;

import dev.nyala.chain.consensus.voting.Finalizers;
import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.production.BlockSchedule;
import dev.nyala.chain.production.Producer;
import dev.nyala.chain.production.ProducerSettings;
import dev.nyala.failover.group.Group;
import dev.nyala.failover.link.GroupSettings;
import dev.nyala.failover.log.GroupHost;
import org.jspecify.annotations.Nullable;

/**
 * Joins a node to its fail-over group. Give the chain {@link #finalizers}, the producer {@link
 * #schedule}, and {@link #start} once the chain has caught up with its own disk.
 */
public final class Failover {
  private final Group group;
  private final GroupFinalizers finalizers;
  private @Nullable GroupProducer node;

  public Failover(
      GroupSettings settings, GroupHost host, LocalFinalizers local, ChainRuntime runtime) {
    group = new Group(settings, host);
    finalizers = new GroupFinalizers(group, local, runtime);
  }

  public Group group() {
    return group;
  }

  public Finalizers finalizers() {
    return finalizers;
  }

  public BlockSchedule schedule(Producer producer, ProducerSettings settings) {
    node = new GroupProducer(group, finalizers, producer, settings);
    return node.schedule();
  }

  public void start() {
    group.start(requireNonNull(node, "the schedule comes first"));
  }
}
