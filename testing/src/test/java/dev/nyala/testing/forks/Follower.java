package dev.nyala.testing.forks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.voting.LocalFinalizers;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainRuntime;
import dev.nyala.chain.control.ChainSettings;
import dev.nyala.chain.control.ChainStorage;
import dev.nyala.chain.control.ReadMode;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.testing.scripted.ScriptedChain;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A node that is offered blocks one at a time. */
final class Follower {
  final ManualLoop loop = new ManualLoop(ScriptedChain.GENESIS.initialTimestamp().toInstant());
  final Chain chain;

  Follower(Tip start) {
    this(start, ScriptedChain.newStorage(ChainDialect.STOCK), ReadMode.HEAD);
  }

  Follower(Tip start, ChainStorage storage, ReadMode mode) {
    this(start.trunk().services(), storage, mode);
    follow(start);
  }

  Follower(ExecutionServices services, ChainStorage storage, ReadMode mode) {
    this(services, storage, mode, ChainSettings.NO_BLOCK_LIMIT);
  }

  Follower(ExecutionServices services, ChainStorage storage, ReadMode mode, long terminateAt) {
    this(
        services,
        storage,
        new ChainSettings(mode, false, Set.of(), Map.of(), true, false, terminateAt));
  }

  Follower(ExecutionServices services, ChainStorage storage, ChainSettings settings) {
    chain = new Chain(settings, ChainRuntime.on(loop), storage, services, LocalFinalizers.none());
  }

  /** Why the block was refused, if it was. */
  Optional<ErrorCode> offer(SignedBlock block) {
    var answer = chain.offer(block);
    loop.runDue();
    return answer.resultNow().map(ChainException::errorCode);
  }

  /** Offers the blocks of a branch that are new here, which must all be taken. */
  void follow(Tip tip) {
    for (SignedBlock block : tip.blocks()) {
      if (block.blockNum() > irreversibleNum() && !chain.knows(block.id())) {
        assertThat(offer(block)).isEmpty();
      }
    }
  }

  Digest head() {
    return chain.view().head().id();
  }

  long irreversibleNum() {
    return chain.view().irreversible().blockNum();
  }
}
