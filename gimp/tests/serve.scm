; Runs the code that a test writes to a named pipe, and leaves the value or the error in a file.

(define (answer path code)
  (let* ((outcome (call/cc (lambda (return)
                             (set! *error-hook* (lambda details (return (cons 'error details))))
                             (list 'value (eval code)))))
         (port (open-output-file path)))
    (for-each (lambda (part) (display part port) (display " " port)) outcome)
    (display "\n;end" port)
    (close-output-port port)))

(define (serve pipe)
  (let* ((port (open-input-file pipe))
         (request (read port)))
    (close-input-port port)
    (if (pair? request) (answer (car request) (cadr request)))
    (serve pipe)))
