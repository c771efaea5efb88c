package dev.nyala.testing.simulation;

import dev.nyala.p2p.wire.Transport;
import dev.nyala.p2p.wire.Wire;
import dev.nyala.platform.threads.EventLoop;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Endpoint;
import dev.nyala.protocol.codec.ByteReader;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The network between the machines. Beyond what TCP can do, in bad weather it loses and reorders
 * single frames.
 */
final class Internet {
  /**
   * How the network behaves for a while.
   *
   * @param loss the chance that a frame vanishes
   * @param reordering the chance that a frame overtakes those before it
   */
  record Weather(Duration maxDelay, double loss, double reordering) {
    static final Weather FAIR = new Weather(Duration.ofMillis(20), 0, 0);
  }

  private static final Duration RETRANSMISSION = Duration.ofMillis(200);
  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(3);

  /** The socket buffer is small, so that a sync meets back-pressure. */
  private static final int ROOM_FRAMES = 64;

  private final World world;
  private final Map<String, Host> hosts = new HashMap<>();
  private final List<End> ends = new ArrayList<>();
  private Weather weather = Weather.FAIR;
  private BiPredicate<String, String> isCut = (_, _) -> false;

  Internet(World world) {
    this.world = world;
  }

  void setWeather(Weather changed) {
    weather = changed;
  }

  /** Holds up all that goes from one host to another for which the test is true. */
  void cut(BiPredicate<String, String> links) {
    isCut = links;
  }

  void resetAConnection() {
    if (!ends.isEmpty()) {
      End end = world.oneOf(ends);
      end.shut();
      end.other.shut();
    }
  }

  /**
   * The kernel closes the sockets of a process that was killed. After a power cut, peers find out
   * when they next send.
   */
  void closeSocketsOf(String host) {
    List.copyOf(ends).stream().filter(end -> end.host.name.equals(host)).forEach(End::close);
  }

  Transport attach(String name, NodeProcess process) {
    var host = new Host(name, process);
    hosts.put(name, host);
    return host;
  }

  private final class Host implements Transport {
    final String name;
    final NodeProcess process;
    final EventLoop loop;
    final Map<Integer, Function<Wire, Wire.Listener>> acceptors = new HashMap<>();

    Host(String name, NodeProcess process) {
      this.name = name;
      this.process = process;
      loop = process.newLoop();
    }

    @Override
    public EventLoop loop() {
      return loop;
    }

    @Override
    public void listen(Endpoint address, Function<Wire, Wire.Listener> acceptor) {
      acceptors.put(address.port(), acceptor);
    }

    @Override
    public void dial(
        Endpoint address, Function<Wire, Wire.Listener> onConnected, Consumer<String> onFailure) {
      world.after(
          world.upTo(weather.maxDelay()),
          () -> {
            Host target = hosts.get(address.host());
            if (target == null
                || !target.acceptors.containsKey(address.port())
                || !target.process.isAlive()) {
              loop.execute(() -> onFailure.accept("refused"));
            } else if (isCut.test(name, target.name) || isCut.test(target.name, name)) {
              var _ = loop.schedule(CONNECT_TIMEOUT, () -> onFailure.accept("timed out"));
            } else {
              var near = new End(this);
              var far = new End(target);
              near.open(far, onConnected);
              far.open(near, target.acceptors.get(address.port()));
            }
          });
    }
  }

  /** One end of a connection, with the frames that it has sent and the other has not read. */
  private final class End implements Wire {
    /** An empty frame stands for the end of the stream. */
    private record InFlight(Bytes payload, Instant due) {}

    private final Deque<InFlight> inFlight = new ArrayDeque<>();
    private final Host host;
    private End other;
    private Wire.Listener listener;
    private boolean isReading = true;
    private boolean isShut;

    End(Host host) {
      this.host = host;
    }

    void open(End peer, Function<Wire, Wire.Listener> opener) {
      other = peer;
      ends.add(this);
      host.loop.execute(() -> listener = opener.apply(this));
    }

    @Override
    public Endpoint remote() {
      return new Endpoint(other.host.name, Machine.PORT);
    }

    @Override
    public void send(Bytes frames) {
      for (var in = new ByteReader(frames);
          in.hasRemaining() && !isShut && host.process.isAlive(); ) {
        Bytes payload = Bytes.wrap(in.readRaw(in.readInt32()));
        if (world.chance(weather.loss())) {
          world.count("frames lost");
        } else {
          enqueue(payload);
        }
      }
    }

    private void enqueue(Bytes payload) {
      var frame = new InFlight(payload, world.now().plus(world.upTo(weather.maxDelay())));
      if (inFlight.isEmpty()) {
        world.after(Duration.ZERO, this::carry);
      }
      if (!inFlight.isEmpty() && !payload.isEmpty() && world.chance(weather.reordering())) {
        world.count("frames reordered");
        inFlight.addFirst(frame);
      } else {
        inFlight.add(frame);
      }
    }

    private void carry() {
      boolean hadRoom = hasRoom();
      while (!inFlight.isEmpty() && !inFlight.element().due().isAfter(world.now()) && !isHeldUp()) {
        deliver(inFlight.remove().payload());
      }
      if (!hadRoom && hasRoom() && !isShut) {
        host.loop.execute(() -> listener.onRoom());
      }
      if (!inFlight.isEmpty()) {
        world.after(
            isHeldUp() ? RETRANSMISSION : Duration.between(world.now(), inFlight.element().due()),
            this::carry);
      }
    }

    private boolean isHeldUp() {
      return isCut.test(host.name, other.host.name) || (!other.isReading && !other.isGone());
    }

    private boolean isGone() {
      return isShut || !host.process.isAlive();
    }

    private void deliver(Bytes payload) {
      if (other.isGone() || payload.isEmpty()) {
        other.shut();
        shut();
      } else {
        other.host.loop.execute(() -> other.listener.onFrame(payload));
      }
    }

    @Override
    public boolean hasRoom() {
      return inFlight.size() < ROOM_FRAMES;
    }

    @Override
    public void setReading(boolean reading) {
      isReading = reading;
    }

    @Override
    public void close() {
      if (!isShut) {
        enqueue(Bytes.EMPTY);
        shut();
      }
    }

    private void shut() {
      if (!isShut) {
        isShut = true;
        ends.remove(this);
        host.loop.execute(() -> listener.onClosed());
      }
    }
  }
}
