;; See .ci/real-readers. The reader would expand a backquote and #(...), so those two are kept as data.
(require '[clojure.java.io :as io])

(defn read-file [path]
  (let [resolver (reify clojure.lang.LispReader$Resolver
                   (currentNS [_] 'here)
                   (resolveClass [_ name] name)
                   (resolveAlias [_ name] name)
                   (resolveVar [_ name] name))]
    (try
      (with-open [in (java.io.PushbackReader. (io/reader path :encoding "UTF-8"))]
        (binding [*reader-resolver* resolver *default-data-reader-fn* tagged-literal *read-eval* false]
          (vec (take-while #(not= % ::end) (repeatedly #(read {:eof ::end :read-cond :preserve} in))))))
      (catch Exception _ nil))))

(defn plain [swap? form]
  (let [each (partial mapv (partial plain swap?))
        data (dissoc (meta form) :line :column)]
    [(when (seq data) (plain swap? data))
     (cond (seq? form) (let [[head a b & more] form]
                         [:list (each (if (and swap? (>= (count form) 3)) (list* head b a more) form))])
           (vector? form) [:vector (each form)]
           (or (map? form) (set? form)) [(map? form) (set (each form))]
           (reader-conditional? form) [:conditional (:splicing? form) (each (:form form))]
           (tagged-literal? form) [:tagged (:tag form) (plain swap? (:form form))]
           :else (pr-str form))]))

(defn keep-as-data [table character read-form]
  (let [field (doto (.getDeclaredField clojure.lang.LispReader table) (.setAccessible true))]
    (aset (.get field nil) (int character)
          (fn [in & _] (tagged-literal (symbol (str character)) (read-form in))))))

(defn -main []
  (let [read-next #(read {:read-cond :preserve} %)]
    (keep-as-data "macros" \` read-next)
    (keep-as-data "dispatchMacros" \( #(read-next (doto % (.unread (int \())))))
  (doseq [name (line-seq (io/reader *in*))
          :let [old (read-file (str "old/" name)) new (read-file (str "new/" name))]]
    (println (cond (nil? old) "unread" (= (plain true old) (plain false new)) "right" :else "wrong") name)))

(-main)
