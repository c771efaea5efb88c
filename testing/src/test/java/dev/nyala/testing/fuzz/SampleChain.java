package dev.nyala.testing.fuzz;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.p2p.wire.GossipEntry;
import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.block.VoteMessage;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.crypto.Signature;
import dev.nyala.protocol.crypto.bls.BlsPrivateKey;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.TestKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * A short chain that passes through DPoS, the transition and Savanna, with something in every
 * optional part of a block.
 */
record SampleChain(ScriptedChain chain, List<SignedBlock> blocks, List<BlockState> states) {
  static final List<Name> OFFICERS = List.of(Name.of("alice"), Name.of("bob"));
  static final SampleChain INSTANCE = build();

  private static SampleChain build() {
    var blocks = new ArrayList<SignedBlock>();
    var chain = new ScriptedChain(OFFICERS, blocks::add);
    var states = new ArrayList<>(List.of(chain.head()));
    chain
        .chain()
        .subscribe(
            new ChainListener() {
              @Override
              public void onBlockApplied(AppliedBlock block) {
                states.add(block.state());
              }
            });
    chain.activateAllFeatures();
    chain.deployToken();
    chain.push(OFFICERS.stream().map(Actions::newAccount).toList());
    chain.push(Actions.setProducers(OFFICERS.subList(0, 1)));
    chain.produceUntil(head -> OFFICERS.contains(head.producer()));
    chain.push(Actions.setFinalizers(OFFICERS));
    chain.produceUntil(SavannaState.class::isInstance);
    chain.push(Actions.setProducers(OFFICERS), Actions.setFinalizers(OFFICERS.reversed()));
    for (int i = 0; i < 6; i++) {
      chain.push(Actions.transfer(Actions.TOKEN, OFFICERS.getFirst(), 1 + i, "memo"));
      chain.produce();
    }
    return new SampleChain(chain, blocks, states);
  }

  /** Leaves out those that deploy a contract, whose bytes would take all the damage. */
  List<SignedBlock> smallBlocks() {
    return blocks.stream()
        .filter(block -> block.blockNum() > 1 && block.packedSize() < 2_000)
        .toList();
  }

  /**
   * A transfer as a client sends it: plain, and compressed with context-free data and an R1
   * signature.
   */
  List<PackedTransaction> transactions() {
    PackedTransaction plain =
        Actions.sign(
            chain.chain().chainId(),
            chain.head(),
            chain.head().timestamp().toTimePoint(),
            List.of(Actions.transfer(Actions.TOKEN, OFFICERS.getFirst(), 1, "memo")));
    Signature r1 = PrivateKey.of(KeyType.R1, plain.id()).sign(plain.id());
    return List.of(
        plain,
        PackedTransaction.of(
            plain.transaction(), List.of(r1), List.of(Bytes.ofUtf8("free")), Compression.ZLIB));
  }

  /** One of each kind that has content, without the size that begins a frame. */
  List<Bytes> messages() {
    BlockState head = chain.head();
    PrivateKey key = TestKeys.of(OFFICERS.getFirst());
    BlsPrivateKey finalizer = TestKeys.finalizer(OFFICERS.getFirst());
    var ids = new Message.Ids(Message.Mode.NORMAL, 2, List.of(head.previous(), head.id()));
    return Stream.<Message>of(
            new Message.Handshake(
                Message.Version.SPRING_1_2,
                chain.chain().chainId(),
                head.id(),
                PublicKey.K1.EMPTY,
                1,
                Digest.ZERO,
                Signature.K1.EMPTY,
                "127.0.0.1:1 - abcdefg",
                1,
                blocks.getFirst().id(),
                head.blockNum(),
                head.id(),
                "linux",
                "test",
                1),
            new Message.ChainSize(1, head.id(), 2, head.id()),
            new Message.GoAway(Message.Reason.DUPLICATE, head.id()),
            new Message.Time(0, 0, 1, 0),
            new Message.Notice(Message.Ids.NONE, ids),
            new Message.Notice(
                new Message.Ids(Message.Mode.LAST_IRR_CATCH_UP, 9, List.of()),
                new Message.Ids(
                    Message.Mode.LAST_IRR_CATCH_UP, 9, List.of(head.id(), blocks.getFirst().id()))),
            new Message.Request(Message.Ids.NONE, ids),
            new Message.SyncRequest(1, 5),
            new Message.Block(blocks.get(1)),
            new Message.Block(blocks.getLast()),
            new Message.Trx(transactions().getLast()),
            new Message.Vote(
                new VoteMessage(
                    head.id(), true, finalizer.publicKey(), finalizer.sign(Bytes.EMPTY))),
            new Message.BlockNack(head.id()),
            new Message.BlockNotice(head.previous(), head.id()),
            new Message.Gossip(
                List.of(
                    new GossipEntry(
                        1,
                        OFFICERS.getFirst(),
                        new ByteWriter()
                            .writeString("127.0.0.1:1")
                            .writeString("127.0.0.1")
                            .writeUint32(1)
                            .toBytes(),
                        key.sign(head.id())))))
        .map(Message::toFrame)
        .map(frame -> frame.slice(Integer.BYTES, frame.size() - Integer.BYTES))
        .toList();
  }
}
