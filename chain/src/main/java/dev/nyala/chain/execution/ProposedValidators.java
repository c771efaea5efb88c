package dev.nyala.chain.execution;

import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.ProducerAuthority;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The producers and the finalizers that were proposed last, in a transaction or in a block. Each is
 * null if none were. Producers are here only under Savanna: a DPoS proposal is kept in state.
 */
public record ProposedValidators(
    @Nullable List<ProducerAuthority> producers, @Nullable FinalizerPolicy finalizers) {

  public static final ProposedValidators NONE = new ProposedValidators(null, null);

  /** A later proposal replaces an earlier one of its kind. */
  public ProposedValidators followedBy(ProposedValidators later) {
    return new ProposedValidators(
        later.producers != null ? later.producers : producers,
        later.finalizers != null ? later.finalizers : finalizers);
  }
}
