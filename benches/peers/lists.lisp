;;; The list benchmarks in Common Lisp, compiled for speed with no safety checks.
;;; The protocol is in src/harness/process.rs.

(declaim (optimize (speed 3) (safety 0) (debug 0))
         (sb-ext:muffle-conditions sb-ext:compiler-note))

(defun comit (words)
  (let* ((three (loop for three on words
                      for ahead on (cdddr words)
                      when (eq (car ahead) '|A|) return three))
         (middle (cddddr three))
         (before-b (loop for cell on middle
                         when (eq (cadr cell) '|B|) return cell)))
    (when before-b
      (let* ((result (list nil))
             (end result))
        (declare (dynamic-extent result))
        (flet ((add (word) (setf end (setf (cdr end) (list word)))))
          (declare (inline add))
          (loop for cell on words until (eq cell three) do (add (car cell)))
          (add (car before-b))
          (loop for cell on middle until (eq cell before-b) do (add (car cell)))
          (add (first three))
          (add (second three))
          (add (third three))
          (add '|C|))
        (setf (cdr end) (cddr before-b))
        (cdr result)))))

(defun width (properties)
  (cadr (assoc '|width| properties :test #'eq)))

(defvar *result*)

(defun serve (work)
  (declare (function work))
  (let ((*readtable* (copy-readtable))
        (*print-pretty* nil))
    (setf (readtable-case *readtable*) :preserve)
    (let ((inputs (loop repeat (parse-integer (read-line))
                        collect (read-from-string (read-line)))))
      (dolist (input inputs)
        (format t "~a~%" (or (funcall work input) "-")))
      (loop for line = (progn (finish-output) (read-line *standard-input* nil))
            while line
            do (loop repeat (the fixnum (parse-integer line))
                     do (dolist (input inputs)
                          (setf *result* (funcall work input))))
               (terpri)))))

(serve (cdr (assoc (second sb-ext:*posix-argv*)
                   (list (cons "comit" #'comit) (cons "assoc" #'width))
                   :test #'string=)))
