package dev.nyala.testing.forks;

import dev.nyala.chain.TestExecution;
import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.block.BlockBuilder;
import dev.nyala.chain.block.BlockRunner;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.PendingBlockState;
import dev.nyala.chain.consensus.finality.VotingPolicies;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chainbase.StateRoot;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.BlockHeader;
import dev.nyala.protocol.block.FinalizerPolicy;
import dev.nyala.protocol.block.QcSignature;
import dev.nyala.protocol.block.QuorumCertificate;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.VoteBitset;
import dev.nyala.protocol.crypto.bls.BlsSignature;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * A block with the state after it, on which any number of children can be built.
 *
 * @param trunk the chain that set things up, and stands still from then on
 * @param blocks the branch, from block 2 to this one
 * @param finalNum the highest irreversible number on the branch
 */
record Tip(Chain trunk, List<SignedBlock> blocks, BlockState state, StateRoot root, long finalNum) {
  static final List<Name> OFFICERS =
      Stream.of("anne", "bert", "cleo", "dirk").map(Name::of).toList();

  /** A DPoS chain with every feature and the officers' accounts, on which eosio produces alone. */
  static Tip first() {
    return first(ChainDialect.STOCK);
  }

  static Tip first(ChainDialect dialect) {
    var blocks = new ArrayList<SignedBlock>();
    var script = new ScriptedChain(dialect, OFFICERS, blocks::add);
    script.activateAllFeatures();
    script.push(OFFICERS.stream().map(Actions::newAccount).toList());
    script.produce();
    blocks.removeFirst();
    BlockState head = script.head();
    return new Tip(
        script.chain(), blocks, head, script.chain().view().headRoot(), head.irreversibleNum());
  }

  SignedBlock block() {
    return blocks.getLast();
  }

  Tip next(Action... actions) {
    return next(0, null, actions);
  }

  /** A child after some empty slots, which carries the certificate unless that is null. */
  Tip next(int skippedSlots, QuorumCertificate certificate, Action... actions) {
    return next(skippedSlots, certificate, UnaryOperator.identity(), actions);
  }

  /** A child whose producer has let a transaction pass without its signatures. */
  Tip nextUnsigned(Action action) {
    return next(0, null, signed -> PackedTransaction.of(signed.transaction(), List.of()), action);
  }

  private Tip next(
      int skippedSlots,
      QuorumCertificate certificate,
      UnaryOperator<PackedTransaction> asIncluded,
      Action... actions) {
    BlockTimestamp time = slotAfter(skippedSlots);
    PendingBlockState plan = state.plan(time, confirmable(time), List.of(), FeatureCatalog.DEFAULT);
    var runner =
        new BlockRunner(
            trunk.services(),
            trunk.database(),
            trunk.runtime().loop(),
            trunk.runtime().execution());
    try (BlockBuilder builder =
        runner.start(state, root, plan, null, TestExecution.options(BlockMode.PRODUCING), false)) {
      for (Action action : actions) {
        PackedTransaction packed =
            Actions.sign(trunk.chainId(), state, time.toTimePoint(), List.of(action));
        var error =
            builder
                .pending()
                .push(
                    asIncluded.apply(packed),
                    packed.recoverKeys(trunk.chainId()),
                    CpuBudget.billed(100))
                .error();
        if (error != null) {
          throw error;
        }
      }
      AppliedBlock child =
          builder.produce(
              certificate,
              (digest, _) -> List.of(TestKeys.of(plan.producer().producerName()).sign(digest)));
      return new Tip(
          trunk,
          Stream.concat(blocks.stream(), Stream.of(child.block())).toList(),
          child.state(),
          child.root(),
          Math.max(finalNum, child.state().irreversibleNum()));
    }
  }

  /** The next child that is not in one of this producer's slots. */
  Tip nextWithout(Name absent) {
    int skipped = 0;
    while (state.scheduledProducer(slotAfter(skipped)).producerName().equals(absent)) {
      skipped++;
    }
    return next(skipped, null);
  }

  Tip until(Predicate<BlockState> isReached) {
    Tip tip = this;
    while (!isReached.test(tip.state)) {
      tip = tip.next();
    }
    return tip;
  }

  /** Every finalizer's vote for this block. */
  QuorumCertificate certificate(boolean strong) {
    VotingPolicies votingPolicies = state.finality().votingPolicies();
    return new QuorumCertificate(
        state.blockNum(),
        votes(votingPolicies.active(), strong),
        votingPolicies.pending().map(policy -> votes(policy, strong)));
  }

  /** This Savanna block with a fault that only its execution shows. */
  SignedBlock spoiled() {
    BlockHeader sound = block().header();
    var header =
        new BlockHeader(
            sound.timestamp(),
            sound.producer(),
            sound.confirmed() + 1,
            sound.previous(),
            sound.transactionMroot(),
            sound.actionMroot(),
            sound.scheduleVersion(),
            sound.newProducers(),
            sound.headerExtensions());
    return new SignedBlock(
        header,
        TestKeys.of(header.producer()).sign(header.id()),
        block().transactions(),
        block().blockExtensions());
  }

  private BlockTimestamp slotAfter(int skippedSlots) {
    return new BlockTimestamp(state.timestamp().slot() + 1 + skippedSlots);
  }

  private int confirmable(BlockTimestamp time) {
    Name producer = state.scheduledProducer(time).producerName();
    return (int)
        blocks.reversed().stream()
            .takeWhile(
                block -> block.blockNum() > finalNum && !block.header().producer().equals(producer))
            .count();
  }

  private QcSignature votes(FinalizerPolicy policy, boolean strong) {
    Bytes ballot = Bytes.wrap(VotingPolicies.ballot(state.finality().finalityDigest(), strong));
    List<BlsSignature> signatures =
        OFFICERS.stream()
            .map(TestKeys::finalizer)
            .filter(key -> VotingPolicies.indexOf(policy, key.publicKey()) >= 0)
            .map(key -> key.sign(ballot))
            .toList();
    var voters = new BitSet();
    voters.set(0, signatures.size());
    Optional<VoteBitset> all = Optional.of(VoteBitset.of(signatures.size(), voters));
    return new QcSignature(
        strong ? all : Optional.empty(),
        strong ? Optional.empty() : all,
        BlsSignature.aggregate(signatures));
  }
}
