;; Clojure compiles each form to classes in a loader of its own, and builds its concurrency on the library's.
(ns reef
  (:require [clojure.string :as string]))

(defprotocol Shape (area [shape]))
(defrecord Rectangle [width height] Shape (area [_] (* width height)))
(extend-protocol Shape Number (area [side] (*' side side)))
(prn (map area [(->Rectangle 2/3 9) Long/MAX_VALUE 1.5M (reify Shape (area [_] :none))]))

(defmulti derivative #(if (seq? %) (first %) (class %)))
(defmethod derivative Number [_] 0)
(defmethod derivative clojure.lang.Symbol [_] 1)
(defmethod derivative '+ [[_ a b]] (list '+ (derivative a) (derivative b)))
(defmethod derivative '* [[_ a b]] (list '+ (list '* a (derivative b)) (list '* (derivative a) b)))
(defmacro slope [formula] `(fn [~'x] ~(derivative formula)))
(prn (map (slope (* x (+ (* x x) 3))) (range 5)))

(defn collatz ^long [^long start]
  (loop [n start steps 0]
    (cond (== n 1) steps
          (even? n) (recur (quot n 2) (inc steps))
          :else (recur (inc (* 3 n)) (inc steps)))))
(prn (take 5 (sort-by (juxt (comp - val) key) (frequencies (pmap collatz (range 1 500))))))

(def fibonacci (lazy-cat [0N 1N] (map + fibonacci (rest fibonacci))))
(prn (nth fibonacci 300) (hash (into {} (map (juxt identity str)) (range 5000))))

(let [accounts (vec (repeatedly 4 #(ref 100)))
      transfers (agent 0)
      transfer (fn [from to] (dosync (alter (accounts from) - to) (alter (accounts to) + to) (send transfers inc)))]
  (run! deref (mapv (fn [from] (future (dotimes [n 100] (transfer from (mod n 4))))) (range 4)))
  (await transfers)
  (prn (map deref accounts) @transfers))

(prn (str (proxy [java.util.AbstractList] [] (size [] 3) (get [index] (string/join (repeat (inc index) "o"))))))
(doseq [form '[(/ 1 0) (inc Long/MAX_VALUE) (.length 1) (+ 1 "one") (nth [] 2)]]
  (try (eval form) (catch Exception error (prn (class error) (ex-message error)))))
(prn (try ((fn deeper [n] (inc (deeper n))) 0) (catch StackOverflowError _ :overflow)))

(shutdown-agents)
