package dev.nyala.failover.log;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.failover.link.GroupSettings;
import dev.nyala.failover.link.Links;
import dev.nyala.failover.link.MessageKind;
import dev.nyala.p2p.wire.Transport;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.platform.threads.ManualLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.codec.ByteReader;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplicatedLogTest {
  private static final SortedMap<String, Endpoint> MEMBERS =
      new TreeMap<>(Map.of("a", new Endpoint("a", 1), "b", new Endpoint("b", 1)));

  @TempDir Path folder;
  private final ManualLoop loop = new ManualLoop(Instant.EPOCH);
  private final Map<Endpoint, Function<Wire, Wire.Listener>> listening = new HashMap<>();

  @Test
  void theBetterLogIsElectedThoughAnotherMemberHasAMuchHigherTerm() {
    Bytes stored = Bytes.ofUtf8("stored");
    var entries = List.of(new LogContents.Entry(1, stored));
    var a = new Node("a", LogContents.EMPTY.withVote(1, "a").withEntriesAfter(0, entries));
    var b = new Node("b", LogContents.EMPTY.withVote(5, "b"));
    for (int i = 0; i < 100; i++) {
      a.tick();
      b.tick();
      loop.advance(Links.TICK);
    }
    assertThat(b.log.leader().map(ReplicatedLog.Leader::name)).contains("a");
    assertThat(b.applied).containsExactly(stored);
  }

  private final class Node implements Transport, Links.Listener, ReplicatedLog.State {
    final List<Bytes> applied = new ArrayList<>();
    final Links links;
    final ReplicatedLog log;

    Node(String name, LogContents contents) {
      var settings = new GroupSettings(name, MEMBERS, MEMBERS.get(name), Bytes.ofUtf8("secret"));
      Digest groupId = settings.groupId(Digest.ZERO);
      new LogFile(folder.resolve(name), groupId, name).write(contents);
      links = new Links(settings, groupId, this, this);
      var host =
          new GroupHost(
              Digest.ZERO,
              folder.resolve(name),
              this,
              new SplittableRandom(name.hashCode()),
              fault -> {
                throw new AssertionError(fault);
              });
      log = new ReplicatedLog(settings, host, links, this);
      log.start();
      links.listen();
    }

    void tick() {
      links.tick();
      log.tick();
    }

    @Override
    public EventLoop loop() {
      return loop;
    }

    @Override
    public void listen(Endpoint address, Function<Wire, Wire.Listener> onAccepted) {
      listening.put(address, onAccepted);
    }

    @Override
    public void dial(
        Endpoint address, Function<Wire, Wire.Listener> onConnected, Consumer<String> onFailure) {
      var near = new Pipe();
      var far = new Pipe();
      far.reader = onConnected.apply(near);
      near.reader = listening.get(address).apply(far);
    }

    @Override
    public void onLinked(String member) {}

    @Override
    public void onMessage(String member, MessageKind kind, ByteReader body) {
      log.onMessage(member, kind, body);
    }

    @Override
    public void apply(Bytes entry) {
      applied.add(entry);
    }

    @Override
    public Bytes snapshot() {
      return Bytes.EMPTY;
    }

    @Override
    public void restore(Bytes snapshot) {}
  }

  private final class Pipe implements Wire {
    Wire.Listener reader;

    @Override
    public void send(Bytes frame) {
      loop.execute(
          () ->
              reader.onFrame(
                  Bytes.copyOf(frame.toArray(), Integer.BYTES, frame.size() - Integer.BYTES)));
    }

    @Override
    public Endpoint remote() {
      return new Endpoint("", 0);
    }

    @Override
    public boolean hasRoom() {
      return true;
    }

    @Override
    public void setReading(boolean reading) {}

    @Override
    public void close() {}
  }
}
