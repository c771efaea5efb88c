package dev.nyala.chain.consensus;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.ProducerAuthority;
import dev.nyala.protocol.block.ProducerAuthoritySchedule;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.codec.Packable;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;

/** An immutable map from producers to block numbers. Successive blocks share the array of names. */
final class BlockNumsByProducer implements Packable {
  static final BlockNumsByProducer EMPTY = new BlockNumsByProducer(new Name[0], new long[0]);
  static final long ABSENT = -1;

  private final Name[] producers;
  private final long[] blockNums;

  private BlockNumsByProducer(Name[] producers, long[] blockNums) {
    this.producers = producers;
    this.blockNums = blockNums;
  }

  static BlockNumsByProducer read(ByteReader in) {
    var entries = new TreeMap<Name, Long>();
    for (int left = in.readListSize(); left > 0; left--) {
      entries.putIfAbsent(in.readName(), in.readUint32());
    }
    return of(entries);
  }

  @Override
  public void write(ByteWriter out) {
    out.writeListSize(producers.length);
    for (int i = 0; i < producers.length; i++) {
      out.writeName(producers[i]).writeUint32(blockNums[i]);
    }
  }

  long get(Name producer) {
    int index = Arrays.binarySearch(producers, producer);
    return index < 0 ? ABSENT : blockNums[index];
  }

  BlockNumsByProducer with(Name producer, long blockNum) {
    int index = Arrays.binarySearch(producers, producer);
    if (index >= 0) {
      long[] changed = blockNums.clone();
      changed[index] = blockNum;
      return new BlockNumsByProducer(producers, changed);
    }
    var entries = new TreeMap<Name, Long>();
    for (int i = 0; i < producers.length; i++) {
      entries.put(producers[i], blockNums[i]);
    }
    entries.put(producer, blockNum);
    return of(entries);
  }

  /** Entries for exactly the producers of {@code schedule}; newcomers start at {@code initial}. */
  BlockNumsByProducer restrictedTo(ProducerAuthoritySchedule schedule, long initial) {
    var entries = new TreeMap<Name, Long>();
    for (ProducerAuthority producer : schedule.producers()) {
      long known = get(producer.producerName());
      entries.put(producer.producerName(), known == ABSENT ? initial : known);
    }
    return of(entries);
  }

  /** The highest number that more than two thirds of the producers have reached. */
  long reachedByTwoThirds() {
    if (blockNums.length == 0) {
      return 0;
    }
    long[] sorted = blockNums.clone();
    Arrays.sort(sorted);
    return sorted[(sorted.length - 1) / 3];
  }

  private static BlockNumsByProducer of(SortedMap<Name, Long> entries) {
    return new BlockNumsByProducer(
        entries.keySet().toArray(new Name[0]),
        entries.values().stream().mapToLong(Long::longValue).toArray());
  }
}
