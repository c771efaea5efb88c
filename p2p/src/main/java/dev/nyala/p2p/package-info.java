/**
 * nodeos's peer-to-peer protocol. {@link dev.nyala.p2p.Network} passes each message to the part
 * that handles it; all parts live on the transport's loop.
 */
@NullMarked
package dev.nyala.p2p;

import org.jspecify.annotations.NullMarked;
