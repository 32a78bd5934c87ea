;; See .ci/real-readers. What would run code, drop a form for want of a feature or share a part is kept
;; as data, and so is a backquote, whose value the standard leaves open.
(defstruct kept mark detail form)

(defparameter *keeping* (copy-readtable nil))

(defun keep (mark read-parts)
  (set-dispatch-macro-character
   #\# mark
   (lambda (stream character number)
     (multiple-value-bind (form detail) (funcall read-parts stream character number)
       (make-kept :mark mark :detail detail :form form)))
   *keeping*))

(dolist (mark '(#\+ #\- #\. #\s))
  (keep mark (lambda (stream character number)
               (declare (ignore number))
               (let ((test (and (find character "+-") (read stream t nil t))))
                 (values (read stream t nil t) (prin1-to-string test))))))

(dolist (mark '(#\= #\#))
  (let ((standard (get-dispatch-macro-character #\# mark nil)))
    (keep mark (lambda (stream character number)
                 (let ((form (funcall standard stream character number)))
                   (values (and (eql character #\=) form) number))))))

(set-macro-character
 #\` (lambda (stream mark) (make-kept :mark mark :form (funcall (get-macro-character mark nil) stream mark)))
 nil *keeping*)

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

(defun same-elements (old new)
  (loop while (and (consp old) (consp new))
        always (is-swapped (pop old) (pop new))
        finally (return (and (atom old) (is-swapped old new)))))

(defun is-swapped (old new)
  (typecase old
    (cons (if (>= (or (ignore-errors (list-length old)) 0) 3)
              (destructuring-bind (head a b . rest) old (same-elements (list* head b a rest) new))
              (same-elements old new)))
    (kept (and (kept-p new)
               (eql (kept-mark old) (kept-mark new))
               (equal (kept-detail old) (kept-detail new))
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
               (new (read-file (format nil "new/~a" name))))
           (format t "~a ~a~%"
                   (cond ((eq old :unread) "unread") ((same-elements old new) "right") (t "wrong"))
                   name)))
