package dev.nyala.chain.feature;

import dev.nyala.protocol.Digest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** An immutable set of features, one bit each. The bits are never stored: digests are. */
public record FeatureSet(int bits) {
  public static final FeatureSet NONE = new FeatureSet(0);

  public static FeatureSet of(Feature... features) {
    int bits = 0;
    for (Feature feature : features) {
      bits |= bit(feature);
    }
    return new FeatureSet(bits);
  }

  /** The features with these digests, all of which this node must know. */
  public static FeatureSet ofDigests(Iterable<Digest> digests) {
    return NONE.withDigests(digests);
  }

  public boolean has(Feature feature) {
    return (bits & bit(feature)) != 0;
  }

  /** False for a digest that names no feature. */
  public boolean has(Digest digest) {
    Feature feature = Feature.withDigest(digest);
    return feature != null && has(feature);
  }

  public boolean hasDependenciesOf(Feature feature) {
    for (Feature dependency : feature.dependencies()) {
      if (!has(dependency)) {
        return false;
      }
    }
    return true;
  }

  public FeatureSet with(Feature feature) {
    return has(feature) ? this : new FeatureSet(bits | bit(feature));
  }

  /** This set and the features with these digests, all of which this node must know. */
  public FeatureSet withDigests(Iterable<Digest> digests) {
    FeatureSet result = this;
    for (Digest digest : digests) {
      result = result.with(Feature.require(digest));
    }
    return result;
  }

  /** The members, each after its dependencies. */
  public List<Feature> toList() {
    var members = new ArrayList<Feature>(Integer.bitCount(bits));
    for (Feature feature : Feature.values()) {
      if (has(feature)) {
        members.add(feature);
      }
    }
    return members;
  }

  /** The members' digests in ascending order, as a block's state serializes them. */
  public List<Digest> sortedDigests() {
    var digests = new ArrayList<Digest>(Integer.bitCount(bits));
    for (Feature feature : toList()) {
      digests.add(feature.digest());
    }
    Collections.sort(digests);
    return digests;
  }

  @Override
  public String toString() {
    return toList().toString();
  }

  @SuppressWarnings("EnumOrdinal") // The bits never leave the process.
  private static int bit(Feature feature) {
    return 1 << feature.ordinal();
  }
}
