;; See .ci/real-readers.
(use-modules (ice-9 match) (ice-9 rdelim))

(define (read-file path)
  (false-if-exception
   (call-with-input-file path
     (lambda (port)
       (let loop ((forms '()))
         (let ((form (read port)))
           (if (eof-object? form) (reverse forms) (loop (cons form forms))))))
     #:encoding "UTF-8")))

(define (inside datum)
  (if (pair? datum)
      (cons (swapped (car datum)) (inside (cdr datum)))
      (swapped datum)))

(define (swapped datum)
  (match datum
    ((? vector?) (list->vector (map swapped (vector->list datum))))
    ((and (? list?) (head a b . rest)) (inside (cons* head b a rest)))
    ((? pair?) (inside datum))
    (_ datum)))

(let loop ((name (read-line)))
  (unless (eof-object? name)
    (let ((old (read-file (string-append "old/" name)))
          (new (read-file (string-append "new/" name))))
      (format #t "~a ~a~%"
              (cond ((not old) "unread")
                    ((equal? (map swapped old) new) "right")
                    (else "wrong"))
              name))
    (loop (read-line))))
