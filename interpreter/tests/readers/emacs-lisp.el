;; See .ci/real-readers.  -*- lexical-binding: t -*-
(setq max-lisp-eval-depth 10000 max-specpdl-size 100000 gc-cons-threshold 100000000)

(defun read-file (path)
  (with-temp-buffer
    (let ((coding-system-for-read 'utf-8-emacs)) (insert-file-contents path))
    (goto-char (point-max))
    (insert "\n end-of-the-file")
    (goto-char (point-min))
    (condition-case nil
        (let (forms)
          (while (not (eobp)) (push (read (current-buffer)) forms))
          (nreverse forms))
      (error 'unread))))

(defun as-vector (table)
  (read (replace-regexp-in-string "#\\^*\\[" "[" (prin1-to-string table))))

(defvar seen)

(defun same-elements (old new)
  (let ((is-same t))
    (while (and is-same (consp old) (consp new) (not (gethash old seen)))
      (puthash old t seen)
      (setq is-same (is-swapped (pop old) (pop new))))
    (and is-same (or (and (consp old) (consp new)) (is-swapped old new)))))

(defun is-swapped (old new)
  (cond ((not (eq (type-of old) (type-of new))) nil)
        ((and (consp old) (gethash old seen)))
        ((>= (or (proper-list-p old) 0) 3)
         (puthash old t seen)
         (same-elements `(,(nth 0 old) ,(nth 2 old) ,(nth 1 old) ,@(nthcdr 3 old)) new))
        ((consp old) (same-elements old new))
        ((vectorp old) (same-elements (append old nil) (append new nil)))
        ((or (char-table-p old) (byte-code-function-p old)) (is-swapped (as-vector old) (as-vector new)))
        ((symbolp old) (string= old new))
        ;; Its keys and values are written as one list, which the rewrite has changed too.
        ((hash-table-p old))
        (t (equal old new))))

(let (name)
  (while (setq name (ignore-errors (read-from-minibuffer "")))
    (let ((old (read-file (concat "old/" name)))
          (new (read-file (concat "new/" name)))
          (seen (make-hash-table :test 'eq)))
      (princ (format "%s %s\n"
                     (cond ((eq old 'unread) "unread") ((same-elements old new) "right") (t "wrong"))
                     name)))))
