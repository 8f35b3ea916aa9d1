/**
 * Memory areas and real-time threads, under the names and signatures of RTSJ 1.0.2. This is an independent
 * implementation of a part of that API, and has not passed its test kit.
 *
 * <p>Unless a method's purpose is to allocate, it takes nothing from the caller's area when it succeeds.
 */
package javax.realtime;
