package dev.nyala.testing.simulation;

import dev.nyala.blocklog.BlockLog;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.DposState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.consensus.voting.VotePool;
import dev.nyala.chain.consensus.voting.VoteReport;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.snapshot.IntegrityHash;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.crypto.bls.BlsPublicKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;

/** Sees all that the nodes report, and keeps the first broken {@link Invariant}. */
final class Referee {
  /** A hash reads 65,536 block summaries, which is too slow for every block. */
  private static final int BLOCKS_PER_HASH = 64;

  private final World world;
  private final BlockTree tree = new BlockTree();
  private final NavigableMap<Long, SignedBlock> finalBlocks = new TreeMap<>();
  private final Map<Machine, SignedBlock> lastFinal = new HashMap<>();
  private final Map<Digest, Long> claims = new HashMap<>();
  private final Map<Digest, Digest> hashes = new HashMap<>();
  private final Map<Name, List<SignedBlock>> signed = new HashMap<>();
  private final Map<BlsPublicKey, VotingRecord> votes = new HashMap<>();
  private final Map<BlsPublicKey, List<VotingRecord.Vote>> sharedVotes = new HashMap<>();
  private Violation violation;

  Referee(World world, Prologue prologue) {
    this.world = world;
    prologue.blocks().forEach(tree::add);
  }

  /** Keeps the violation for later, since the product might catch anything thrown through it. */
  void report(Invariant invariant, String detail, Throwable cause) {
    if (violation == null) {
      violation = new Violation(invariant, "at " + world.elapsed() + ": " + detail, cause);
    }
  }

  private void report(Invariant invariant, String detail) {
    report(invariant, detail, null);
  }

  /** This key's votes come from several nodes, and are judged by {@link #checkSharedVotes}. */
  void share(BlsPublicKey key) {
    sharedVotes.put(key, new ArrayList<>());
  }

  void checkSharedVotes() {
    sharedVotes.values().forEach(cast -> new VotingRecord(tree, this::report).addInTimeOrder(cast));
  }

  void throwIfViolated() {
    if (violation != null) {
      throw violation;
    }
  }

  /** Stands for the whole run: a different order of any events soon gives different blocks. */
  Digest lastFinalId() {
    return finalBlocks.lastEntry().getValue().id();
  }

  /** The newest block of this one's branch that was not made under Savanna. */
  Digest lastDposBlockOf(BlockState head) {
    SignedBlock block = tree.get(head.id());
    while (block.header().isProperSavanna()) {
      block = tree.get(block.previous());
    }
    return block.id();
  }

  ChainListener watch(Machine machine, Chain chain, NodeProcess process) {
    return new ChainListener() {
      @Override
      public void onBlockAccepted(SignedBlock block, BlockState state) {
        process.run(() -> checkSigned(machine, block, state));
      }

      @Override
      public void onBlockRejected(SignedBlock block, ChainException error) {
        process.run(
            () -> report(Invariant.NO_BLOCK_IS_REJECTED, machine + " rejected " + block, error));
      }

      @Override
      public void onBlocksUndone(List<BlockState> blocks) {
        world.count("fork switches");
      }

      @Override
      public void onBlockApplied(AppliedBlock applied) {
        if (applied.state().blockNum() % BLOCKS_PER_HASH == 0) {
          checkHash(machine, chain);
        }
      }

      @Override
      public void onIrreversible(SignedBlock block, BlockState state) {
        process.run(() -> checkFinal(machine, block));
      }

      @Override
      public void onVote(VoteReport report) {
        if (report.connectionId() == VotePool.OWN_CONNECTION) {
          process.run(() -> checkVote(machine, report.vote()));
        }
      }
    };
  }

  private void checkSigned(Machine machine, SignedBlock block, BlockState state) {
    if (state instanceof SavannaState savanna) {
      claims.put(block.id(), savanna.core().latestClaim().blockNum());
    }
    if (!tree.add(block)) {
      return;
    }
    world.count("blocks");
    block.transactions().forEach(_ -> world.count("transactions"));
    List<SignedBlock> earlier = signed.computeIfAbsent(state.producer(), _ -> new ArrayList<>());
    long firstConfirmed = block.blockNum() - block.header().confirmed();
    for (SignedBlock other : earlier) {
      boolean confirmsTwice =
          state instanceof DposState
              && !other.header().isProperSavanna()
              && other.blockNum() >= firstConfirmed
              && couldBecomeFinal(other, machine);
      if (confirmsTwice || other.timestamp().equals(block.timestamp())) {
        report(
            Invariant.NO_CONFLICTING_BLOCKS,
            state.producer() + " signed " + block + " after " + other);
      }
    }
    earlier.add(block);
  }

  /** A restarted node forgets the forks that finality has ruled out, and no harm comes of that. */
  private boolean couldBecomeFinal(SignedBlock block, Machine machine) {
    return !lastFinal.containsKey(machine) || tree.descends(block, lastFinal.get(machine));
  }

  private void checkVote(Machine machine, VoteMessage vote) {
    world.count(vote.strong() ? "strong votes" : "weak votes");
    SignedBlock block = tree.get(vote.blockId());
    SignedBlock claimed = tree.ancestor(block, claims.get(block.id()));
    if (sharedVotes.containsKey(vote.finalizerKey())) {
      sharedVotes
          .get(vote.finalizerKey())
          .add(new VotingRecord.Vote(block, claimed, vote.strong()));
      return;
    }
    votes
        .computeIfAbsent(
            vote.finalizerKey(),
            _ ->
                new VotingRecord(
                    tree, (invariant, detail) -> report(invariant, machine + " " + detail)))
        .add(block, claimed, vote.strong());
  }

  private void checkFinal(Machine machine, SignedBlock block) {
    SignedBlock agreed = finalBlocks.computeIfAbsent(block.blockNum(), _ -> block);
    if (!agreed.id().equals(block.id())) {
      report(
          Invariant.ONE_FINAL_CHAIN,
          machine + " finalized " + block + ", and another node " + agreed);
    }
    lastFinal.merge(
        machine, block, BinaryOperator.maxBy(Comparator.comparingLong(SignedBlock::blockNum)));
  }

  void checkHash(Machine machine, Chain chain) {
    try (ChainReader reader = chain.readHead()) {
      BlockState head = reader.view().head();
      Digest hash = IntegrityHash.of(reader.state(), head);
      Digest first = hashes.putIfAbsent(head.id(), hash);
      if (first != null) {
        world.count("hashes compared");
        if (!first.equals(hash)) {
          report(Invariant.EQUAL_HEADS_HAVE_EQUAL_HASHES, machine + " differs at " + head);
        }
      }
    }
  }

  /** Called once a node has caught up with its own disk, before it hears from any peer. */
  void onRestart(Machine machine, Chain chain) {
    SignedBlock reported = lastFinal.get(machine);
    if (reported != null && chain.view().irreversible().blockNum() < reported.blockNum()) {
      report(Invariant.NOTHING_FINAL_IS_LOST, machine + " came back without " + reported);
    }
  }

  /** Reads back every block that a node's log claims to hold. */
  void checkLog(Machine machine, BlockLog log) {
    finalBlocks
        .subMap(log.range().begin(), log.range().end())
        .forEach(
            (blockNum, block) -> {
              if (!block.packed().equals(log.packed(blockNum))) {
                report(
                    Invariant.NOTHING_FINAL_IS_LOST,
                    "the log of " + machine + " has lost " + block);
              }
            });
  }
}
