/** The P2P protocol's messages, and the sockets that carry them. */
@NullMarked
package dev.nyala.p2p.wire;

import org.jspecify.annotations.NullMarked;
