;;; Drives the set-up in editors/emacs on the model of test_editors.py. -*- lexical-binding: t -*-

(require 'ert)

(defmacro wait-for (condition)
  `(with-timeout (60 (error "Never saw %S" ',condition))
     (while (not ,condition) (accept-process-output nil 0.05))))

(defun model-errors ()
  ;; A batch Emacs is never idle, which is when Eglot would send edits and Flymake would look.
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (seq-filter (lambda (one) (eq (flymake-diagnostic-type one) 'eglot-error)) (flymake-diagnostics)))

(defun message-shown-p (text)
  (string-search text (with-current-buffer "*Messages*" (buffer-string))))

(ert-deftest notes-stay-text ()
  (find-file "notes.txt")
  (should (eq major-mode 'text-mode)))

(ert-deftest edit-and-solve ()
  (find-file "plant.txt")
  (should (eq major-mode 'gboml-mode))
  (run-hooks 'post-command-hook)
  (wait-for (eglot-current-server))

  (wait-for (model-errors))
  (should (string-search "capacty" (flymake-diagnostic-text (car (model-errors)))))
  (search-forward "capacty")
  (replace-match "capacity")
  (wait-for (not (model-errors)))

  (search-backward "<=")
  (let ((hover (jsonrpc-request (eglot-current-server) :textDocument/hover (eglot--TextDocumentPositionParams))))
    (should (string-search "3 constraints" (eglot--hover-info (plist-get hover :contents)))))

  (search-forward "PLANT.pow")
  (xref-find-definitions "power")
  (should (looking-at-p "power\\[T\\]"))

  (gboml-solve)
  (wait-for (message-shown-p "210"))
  (gboml-solve 2)
  (wait-for (message-shown-p "170"))
  (eglot-shutdown (eglot-current-server)))
