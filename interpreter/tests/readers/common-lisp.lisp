;; See .ci/real-readers. What would run code, or drop a form for want of a feature, is kept as data.
(defstruct kept mark test form)

(defparameter *keeping* (copy-readtable nil))

(dolist (mark '(#\+ #\- #\. #\s))
  (set-dispatch-macro-character
   #\# mark
   (lambda (stream mark number)
     (declare (ignore number))
     (let ((test (and (find mark "+-") (read stream t nil t))))
       (make-kept :mark (char-downcase mark) :test (prin1-to-string test) :form (read stream t nil t))))
   *keeping*))

(defun supply-package (error)
  (unless (find-package (package-error-package error))
    (make-package (package-error-package error) :use nil))
  (dolist (restart (compute-restarts error))
    (when (member (princ-to-string restart) '("Retry finding the package." "Use symbol anyway.") :test #'string=)
      (invoke-restart restart))))

(defun read-file (path)
  (let ((*readtable* *keeping*))
    (handler-case
        (handler-bind ((package-error #'supply-package) (warning #'muffle-warning))
          (sb-ext:without-package-locks
            (with-open-file (stream (sb-ext:parse-native-namestring path) :external-format :utf-8)
              (loop for form = (read stream nil stream) until (eq form stream) collect form))))
      (error () :unread))))

(defvar *seen*)

(defun same-elements (old new)
  (loop while (and (consp old) (consp new) (not (shiftf (gethash old *seen*) t)))
        always (is-swapped (pop old) (pop new))
        finally (return (or (and (consp old) (consp new)) (is-swapped old new)))))

(defun is-swapped (old new)
  (typecase old
    (cons (cond ((atom new) nil)
                ((gethash old *seen*))
                ((>= (or (ignore-errors (list-length old)) 0) 3)
                 (setf (gethash old *seen*) t)
                 (destructuring-bind (head a b . rest) old
                   (same-elements (list* head b a rest) new)))
                (t (same-elements old new))))
    (kept (and (kept-p new)
               (eql (kept-mark old) (kept-mark new))
               (equal (kept-test old) (kept-test new))
               (if (eql (kept-mark old) #\s)
                   (same-elements (kept-form old) (kept-form new))
                   (is-swapped (kept-form old) (kept-form new)))))
    (sb-impl::comma (and (sb-int:comma-p new)
                         (eql (sb-int:comma-kind old) (sb-int:comma-kind new))
                         (is-swapped (sb-int:comma-expr old) (sb-int:comma-expr new))))
    (simple-vector (and (simple-vector-p new) (same-elements (coerce old 'list) (coerce new 'list))))
    (symbol (and (symbolp new) (string= old new) (eq (symbol-package old) (symbol-package new))))
    ((and array (not vector)) (equalp old new))
    (t (equal old new))))

(loop for name = (read-line *standard-input* nil) while name
      do (let ((old (read-file (format nil "old/~a" name)))
               (new (read-file (format nil "new/~a" name)))
               (*seen* (make-hash-table :test 'eq)))
           (format t "~a ~a~%"
                   (cond ((eq old :unread) "unread") ((same-elements old new) "right") (t "wrong"))
                   name)))
